/** Turns a basket into a paid order. */
@NullMarked
package com.example.shop.checkout;

import org.jspecify.annotations.NullMarked;
