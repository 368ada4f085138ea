package org.example.loyalty;

import org.example.toolkit.Toolkit;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** The application's code outside its organisation's package. Only the scan says whose it is. */
@RestController
class Points {

  @GetMapping("/points")
  void points() {
    Toolkit.pause();
  }
}
