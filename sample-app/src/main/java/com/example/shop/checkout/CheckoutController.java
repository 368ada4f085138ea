package com.example.shop.checkout;

import com.example.shop.orders.Receipt;
import org.springframework.http.HttpStatus;
import org.springframework.http.ProblemDetail;
import org.springframework.http.converter.HttpMessageNotReadableException;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
class CheckoutController {

  private final Checkout checkout;

  CheckoutController(Checkout checkout) {
    this.checkout = checkout;
  }

  @PostMapping("/checkout")
  @ResponseStatus(HttpStatus.CREATED)
  Receipt place(@RequestBody Basket basket) {
    return checkout.place(basket);
  }

  @ExceptionHandler
  ProblemDetail badBasket(HttpMessageNotReadableException failure) {
    return ProblemDetail.forStatusAndDetail(
        HttpStatus.BAD_REQUEST, failure.getMostSpecificCause().getMessage());
  }
}
