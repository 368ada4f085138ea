/** A small shop that shows what Hotpath measures. */
@NullMarked
package com.example.shop;

import org.jspecify.annotations.NullMarked;
