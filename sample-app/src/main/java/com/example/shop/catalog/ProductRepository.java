package com.example.shop.catalog;

import java.util.List;
import org.springframework.data.repository.ListCrudRepository;

interface ProductRepository extends ListCrudRepository<Product, Long> {

  List<Product> findTop20ByNameContainingIgnoreCaseOrderById(String text);
}
