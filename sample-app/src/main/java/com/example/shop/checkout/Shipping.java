package com.example.shop.checkout;

import com.example.shop.support.OwnAddress;
import dev.hotpath.Measure;
import io.micrometer.core.annotation.Timed;
import java.util.function.Supplier;
import org.springframework.stereotype.Service;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.client.RestClient;

/** Asks the carrier for its price, over HTTP. */
@Service
class Shipping {

  private final Supplier<RestClient> carrier;

  Shipping(RestClient.Builder builder, OwnAddress address) {
    carrier = SingletonSupplier.of(() -> builder.baseUrl(address.url()).build())::obtain;
  }

  @Timed
  @Measure(category = "Partners")
  long quote(Basket.Zone zone) {
    return carrier
        .get()
        .get()
        .uri("/carrier/rates/{zone}", zone)
        .retrieve()
        .requiredBody(Long.class);
  }
}
