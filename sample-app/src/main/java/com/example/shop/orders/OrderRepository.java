package com.example.shop.orders;

import dev.hotpath.MeasureAll;
import java.util.List;
import org.springframework.data.jpa.repository.EntityGraph;
import org.springframework.data.repository.ListCrudRepository;

@MeasureAll(category = "Orders")
interface OrderRepository extends ListCrudRepository<Order, Long> {

  List<Order> findTop20ByOrderByIdDesc();

  @EntityGraph(attributePaths = "quantities")
  List<Order> findByIdInOrderByIdDesc(List<Long> ids);
}
