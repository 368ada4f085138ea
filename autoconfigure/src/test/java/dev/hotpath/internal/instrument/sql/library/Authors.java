package dev.hotpath.internal.instrument.sql.library;

import java.util.List;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.Query;

interface Authors extends JpaRepository<Author, Long> {

  @Query("select a from Author a join fetch a.books")
  List<Author> findAllWithBooks();
}
