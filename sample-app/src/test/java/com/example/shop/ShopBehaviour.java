package com.example.shop;

import static org.assertj.core.api.Assertions.assertThat;

import com.jayway.jsonpath.JsonPath;
import java.net.http.HttpResponse;
import org.junit.jupiter.api.Test;

/** What customers see, which is the same with profiling on and off. */
interface ShopBehaviour {

  Shop shop();

  @Test
  default void productHasItsPriceAndStock() {
    assertThat(shop().get("/products/31").body())
        .isEqualTo(
            "{\"id\":31,\"name\":\"Amber oak basket\",\"priceCents\":3150,\"inStock\":1000}");
    assertThat(shop().get("/products/501").statusCode()).isEqualTo(404);
  }

  @Test
  default void checkoutAddsTaxAndShipping() {
    HttpResponse<String> receipt = shop().checkout("DOMESTIC", "CARD");

    assertThat(receipt.statusCode()).isEqualTo(201);
    assertThat(JsonPath.<Integer>read(receipt.body(), "$.totalCents")).isEqualTo(998 + 189 + 490);
  }

  @Test
  default void declinedPaymentPutsTheStockBack() {
    String before = shop().get("/products/1").body();

    assertThat(shop().checkout("DOMESTIC", "EXPIRED_CARD").statusCode()).isEqualTo(402);
    assertThat(shop().get("/products/1").body()).isEqualTo(before);
  }

  @Test
  default void basketWithoutItemsIsRefusedWithTheReason() {
    HttpResponse<String> refusal = shop().send("POST", "/checkout", "{\"customer\":\"bo\"}").join();

    assertThat(refusal.statusCode()).isEqualTo(400);
    assertThat(refusal.body()).contains("items must map product ids");
  }

  @Test
  default void fixedTwinGivesTheSameOrders() {
    String orders = shop().get("/orders").body();

    assertThat(JsonPath.<Integer>read(orders, "$.length()")).isEqualTo(20);
    assertThat(shop().get("/orders/fetched").body()).isEqualTo(orders);
  }
}
