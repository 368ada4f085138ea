package com.example.shop.catalog;

/** A product as a customer sees it. */
public record Offer(long id, String name, long priceCents, int inStock) {}
