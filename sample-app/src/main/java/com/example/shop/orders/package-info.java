/** Stored orders, read with and without an N+1 query. */
@NullMarked
package com.example.shop.orders;

import org.jspecify.annotations.NullMarked;
