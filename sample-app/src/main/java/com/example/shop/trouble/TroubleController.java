package com.example.shop.trouble;

import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
class TroubleController {

  private final Refunds refunds;
  private final Stocktaking stocktaking;
  private final Rescue rescue;

  TroubleController(Refunds refunds, Stocktaking stocktaking, Rescue rescue) {
    this.refunds = refunds;
    this.stocktaking = stocktaking;
    this.rescue = rescue;
  }

  @PostMapping("/trouble/hang")
  String hang() {
    return "The hang ended " + refunds.refund(17) + ".\n";
  }

  @PostMapping("/trouble/deadlock")
  String deadlock() {
    return "The deadlock ended " + stocktaking.count() + ".\n";
  }

  @DeleteMapping("/trouble")
  @ResponseStatus(HttpStatus.NO_CONTENT)
  void end() {
    rescue.now();
  }
}
