package com.example.shop.catalog;

import java.util.List;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

@RestController
class CatalogController {

  private final Catalog catalog;
  private final Recommendations recommendations;

  CatalogController(Catalog catalog, Recommendations recommendations) {
    this.catalog = catalog;
    this.recommendations = recommendations;
  }

  @GetMapping("/products")
  List<Offer> search(@RequestParam(defaultValue = "") String q) {
    return catalog.search(q);
  }

  @GetMapping("/products/{id}")
  Offer find(@PathVariable long id) {
    return catalog.find(id);
  }

  @GetMapping("/products/{id}/similar")
  List<String> similar(@PathVariable long id) {
    return recommendations.similarTo(catalog.find(id));
  }
}
