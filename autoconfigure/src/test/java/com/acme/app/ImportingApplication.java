package com.acme.app;

import com.acme.orders.Orders;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Import;

/** A main class that scans nothing, and takes its code from sibling packages. */
@EnableAutoConfiguration
@Import(Orders.class)
public class ImportingApplication {}
