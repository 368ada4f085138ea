/** Bounded traffic that fills the tables for a first look. */
@NullMarked
package com.example.shop.demo;

import org.jspecify.annotations.NullMarked;
