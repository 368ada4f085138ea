package dev.hotpath.internal.instrument.sql.library;

import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.OneToMany;
import java.util.ArrayList;
import java.util.List;

@Entity
class Author {

  @Id long id;

  @OneToMany(cascade = CascadeType.ALL)
  @JoinColumn(name = "author_id")
  List<Book> books = new ArrayList<>();
}
