package com.example.shop.checkout;

import dev.hotpath.Category;

/** Names the parts of a checkout that are no methods of a bean. */
@Category(value = "Checkout", description = "From basket to paid order", priority = 10)
enum CheckoutStep {
  SUBTOTAL,
  TAX,

  @Category(value = "Partners", description = "Waiting for other companies", priority = 5)
  CREDIT_CHECK
}
