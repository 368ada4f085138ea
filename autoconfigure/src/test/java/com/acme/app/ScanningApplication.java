package com.acme.app;

import org.springframework.boot.autoconfigure.SpringBootApplication;

/** A main class whose own package has none of the application's code. */
@SpringBootApplication(
    scanBasePackages = {"com.acme", "org.example.loyalty"},
    proxyBeanMethods = false)
public class ScanningApplication {}
