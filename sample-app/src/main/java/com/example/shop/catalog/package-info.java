/** Products, prices, stock and recommendations. */
@NullMarked
package com.example.shop.catalog;

import org.jspecify.annotations.NullMarked;
