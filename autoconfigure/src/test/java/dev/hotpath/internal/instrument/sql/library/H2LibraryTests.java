package dev.hotpath.internal.instrument.sql.library;

class H2LibraryTests extends LibraryContract {

  @Override
  String url() {
    return "jdbc:h2:mem:library";
  }
}
