/** Stand-ins for the world outside the shop. */
@NullMarked
package com.example.shop.support;

import org.jspecify.annotations.NullMarked;
