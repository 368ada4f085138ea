package com.example.greeter.jdbc;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import javax.sql.DataSource;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.CommandLineRunner;
import org.springframework.stereotype.Component;

/** Runs one statement at start-up, unless a check has taken the database away. */
@Component
class FirstQuery implements CommandLineRunner {

  private final ObjectProvider<DataSource> database;

  FirstQuery(ObjectProvider<DataSource> database) {
    this.database = database;
  }

  @Override
  public void run(String... args) throws SQLException {
    DataSource source = database.getIfAvailable();
    if (source != null) {
      try (Connection connection = source.getConnection();
          Statement statement = connection.createStatement()) {
        statement.execute("select 42");
      }
    }
  }
}
