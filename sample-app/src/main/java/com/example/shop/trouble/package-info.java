/** A hang and a deadlock on request, which both end by themselves. */
@NullMarked
package com.example.shop.trouble;

import org.jspecify.annotations.NullMarked;
