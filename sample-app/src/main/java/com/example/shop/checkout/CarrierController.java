package com.example.shop.checkout;

import com.example.shop.support.Latency;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** Plays the carrier, so that the shop's outgoing calls never leave the machine. */
@RestController
class CarrierController {

  @GetMapping("/carrier/rates/{zone}")
  long rateInCents(@PathVariable Basket.Zone zone) {
    if (zone == Basket.Zone.DOMESTIC) {
      return 490;
    }
    Latency.millis(200);
    return 2900;
  }
}
