package com.example.shop.catalog;

import dev.hotpath.MeasureAll;
import io.micrometer.core.annotation.Timed;
import org.springframework.stereotype.Service;

/** Today's prices: everything in oak is a tenth off. */
@Service
@Timed
@MeasureAll(category = "Catalog")
class Pricing {

  public long priceOf(Product product) {
    long list = product.priceCents();
    return product.name().contains("oak") ? list - list / 10 : list;
  }
}
