import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.LockModeType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OptimisticLockException;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import org.flywaydb.core.Flyway;
import org.hibernate.SessionFactory;
import org.hibernate.cfg.Configuration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Hibernate on a schema that Flyway migrates. */
class HibernateTest {
  @Entity(name = "Author")
  static class Author {
    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    Long id;

    String name = "Zoë";
  }

  @Entity(name = "Book")
  static class Book {
    @Id @GeneratedValue Long id;
    @ManyToOne Author author;
    String title;

    @Column(precision = 8, scale = 2)
    BigDecimal price = BigDecimal.TEN;

    Instant added = Instant.parse("2024-02-29T01:02:03Z");
    @Version int version;
  }

  String url;

  Flyway flyway(String version) {
    var configuration = Flyway.configure().dataSource(url, "sa", TestServer.PASSWORD);
    return configuration.locations("classpath:migrations").target(version).cleanDisabled(false).load();
  }

  /** Fails unless the schema that Hibernate reads back fits the entities. */
  SessionFactory validated() {
    return new Configuration()
        .addAnnotatedClasses(Author.class, Book.class)
        .setJdbcUrl(url)
        .setCredentials("sa", TestServer.PASSWORD)
        .setProperty("hibernate.hbm2ddl.auto", "validate")
        .setProperty("hibernate.use_nationalized_character_data", true)
        .setProperty("hibernate.jdbc.batch_size", 10)
        .buildSessionFactory();
  }

  @BeforeEach
  void migrateTwice() throws SQLException {
    url = TestServer.createDatabase();
    assertEquals(1, flyway("1").migrate().migrationsExecuted);
    assertEquals(1, flyway("2").migrate().migrationsExecuted);
  }

  @Test
  void flywayKnowsTheVersionAndCleans() throws SQLException {
    assertEquals("2", flyway("latest").info().current().getVersion().getVersion());
    flyway("latest").clean();
    try (var connection = TestServer.connect(url)) {
      assertFalse(connection.createStatement().executeQuery("SELECT 1 FROM sys.objects WHERE is_ms_shipped = 0").next());
    }
  }

  @Test
  void createPageUpdateAndDelete() {
    try (var factory = validated()) {
      factory.inTransaction(session -> {
        var author = new Author();
        session.persist(author);
        for (int number = 0; number < 25; number++) {
          var book = new Book();
          book.author = author;
          book.title = "Book %02d".formatted(number);
          session.persist(book);
        }
      });
      var page = factory.fromTransaction(session -> session
          .createSelectionQuery("from Book b join fetch b.author order by b.title desc", Book.class)
          .setFirstResult(10)
          .setMaxResults(2)
          .getResultList());
      assertEquals(List.of("Book 14", "Book 13"), page.stream().map(book -> book.title).toList());
      var stale = page.get(0);
      assertEquals(List.of(2L, new Book().added), List.of(stale.author.id, stale.added));

      factory.inTransaction(session -> session.find(Book.class, stale.id, LockModeType.PESSIMISTIC_WRITE).title = "New");
      assertThrows(OptimisticLockException.class, () -> factory.inTransaction(session -> session.merge(stale)));

      int deleted = factory.fromTransaction(
          session -> session.createMutationQuery("delete from Book where title like 'Book%'").executeUpdate());
      assertEquals(24, deleted);
    }
  }
}
