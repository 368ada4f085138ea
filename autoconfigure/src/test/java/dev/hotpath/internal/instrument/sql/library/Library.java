package dev.hotpath.internal.instrument.sql.library;

import org.springframework.boot.autoconfigure.AutoConfigurationPackage;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

/** An application that knows nothing of the profiler. */
@RestController
@AutoConfigurationPackage
class Library {

  private final Authors authors;

  Library(Authors authors) {
    this.authors = authors;
  }

  @GetMapping("/books/slow")
  @Transactional(readOnly = true)
  int countOneByOne() {
    int books = 0;
    for (Author author : authors.findAll()) {
      books += author.books.size();
    }
    return books;
  }

  @GetMapping("/books/fast")
  @Transactional(readOnly = true)
  int countInOneGo() {
    return authors.findAllWithBooks().stream().mapToInt(author -> author.books.size()).sum();
  }

  @PostMapping("/authors/{id}")
  @Transactional
  void add(@PathVariable long id) {
    Author author = new Author();
    Book book = new Book();
    author.id = id;
    book.id = id;
    author.books.add(book);
    authors.saveAndFlush(author);
    if (id < 0) {
      throw new IllegalArgumentException("rolled back");
    }
  }
}
