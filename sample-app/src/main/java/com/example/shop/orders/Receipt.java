package com.example.shop.orders;

/** An order as its customer sees it. */
public record Receipt(long id, String customer, int items, long totalCents) {}
