import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/** The server that run.sh started. */
final class TestServer {
  static final String PASSWORD = System.getenv("MSSQL_SA_PASSWORD");

  private TestServer() {}

  static String url(String database) {
    var address = "jdbc:sqlserver://localhost:" + System.getenv("TEST_PORT");
    return address + ";trustServerCertificate=true;sendTimeAsDatetime=false;databaseName=" + database;
  }

  static Connection connect(String url) throws SQLException {
    return DriverManager.getConnection(url, "sa", PASSWORD);
  }

  /** Makes an empty database, and returns its URL. */
  static String createDatabase() throws SQLException {
    var name = "test_" + UUID.randomUUID().toString().replace("-", "");
    try (var master = connect(url("master"))) {
      master.createStatement().execute("CREATE DATABASE " + name);
    }
    return url(name);
  }

  /** One column of every row, as text. */
  static List<String> column(ResultSet rows, String name) throws SQLException {
    var values = new ArrayList<String>();
    while (rows.next()) {
      values.add(rows.getString(name));
    }
    return values;
  }
}
