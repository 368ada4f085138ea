package dev.hotpath.internal.instrument.sql.library;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

@Entity
class Book {

  @Id long id;
}
