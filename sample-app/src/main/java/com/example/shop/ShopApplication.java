package com.example.shop;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.scheduling.annotation.EnableAsync;

/** The shop. Its profiles are {@code plain}, {@code profiled}, {@code demo} and {@code timed}. */
@SpringBootApplication
@EnableAsync
public class ShopApplication {

  public static void main(String[] args) {
    SpringApplication.run(ShopApplication.class, args);
  }
}
