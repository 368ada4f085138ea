/** What happens after a checkout, on other threads. */
@NullMarked
package com.example.shop.fulfilment;

import org.jspecify.annotations.NullMarked;
