import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.UUID;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** JUnit: one server for the class, and a fresh copy of the template database for each test. */
class AccountsTest {
  static final String PASSWORD = "Test-Passw0rd";
  static Process server;
  static String url;

  final String database = "test_" + UUID.randomUUID().toString().replace("-", "");
  Connection connection;
  Statement statement;

  @BeforeAll
  static void startServer() throws IOException {
    var binary = System.getenv().getOrDefault("HOPSQL_BIN", "hopsql");
    var builder =
        new ProcessBuilder(binary, "serve", "--ephemeral", "--listen", "127.0.0.1:0", "--init", "examples/schema.sql");
    builder.environment().put("MSSQL_SA_PASSWORD", PASSWORD);
    server = builder.redirectError(ProcessBuilder.Redirect.INHERIT).start();
    var address = server.inputReader().readLine().substring("listening on ".length());
    url = "jdbc:sqlserver://" + address + ";trustServerCertificate=true";
  }

  @AfterAll
  static void stopServer() {
    server.destroy();
  }

  @BeforeEach
  void copyTemplate() throws SQLException {
    connection = DriverManager.getConnection(url, "sa", PASSWORD);
    statement = connection.createStatement();
    statement.execute("CREATE DATABASE " + database + " AS COPY OF template");
    connection.setCatalog(database);
  }

  @AfterEach
  void dropCopy() throws SQLException {
    statement.execute("USE master; DROP DATABASE " + database);
    connection.close();
  }

  @ParameterizedTest
  @ValueSource(ints = {30, 100})
  void eachWithdrawalStartsFromTheTemplate(int amount) throws SQLException {
    var withdraw = connection.prepareStatement("UPDATE account SET balance -= ? OUTPUT inserted.balance WHERE id = 1");
    withdraw.setInt(1, amount);
    var rows = withdraw.executeQuery();
    rows.next();
    assertEquals(100 - amount, rows.getInt(1));
  }

  @Test
  void anOverdraftIsRefused() {
    var error = assertThrows(SQLException.class, () -> statement.execute("UPDATE account SET balance -= 51"));
    assertEquals(547, error.getErrorCode());
  }
}
