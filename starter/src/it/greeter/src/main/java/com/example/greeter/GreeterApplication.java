package com.example.greeter;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.ApplicationContext;

/** Greets three times. It also picks up whatever another module adds below this package. */
@SpringBootApplication
public class GreeterApplication {

  public static void main(String[] args) {
    ApplicationContext context = SpringApplication.run(GreeterApplication.class, args);
    Greeter greeter = context.getBean(Greeter.class);
    for (String name : new String[] {"Ada", "Bo", "Chen"}) {
      System.out.println(greeter.greet(name));
    }
    System.out.println("Greeter is a " + greeter.getClass().getName());
    System.out.println(
        "Ready on Boot %s and Java %s, port %s."
            .formatted(
                SpringBootVersion.getVersion(),
                Runtime.version().feature(),
                context.getEnvironment().getProperty("local.server.port", "0")));
  }
}
