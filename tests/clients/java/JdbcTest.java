import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.microsoft.sqlserver.jdbc.SQLServerBulkCopy;
import com.microsoft.sqlserver.jdbc.SQLServerCallableStatement;
import com.microsoft.sqlserver.jdbc.SQLServerConnectionPoolDataSource;
import com.microsoft.sqlserver.jdbc.SQLServerDataTable;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.sql.Statement;
import java.sql.Types;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Microsoft's JDBC driver. */
class JdbcTest {
  static final Object[][] VALUES = {
    {"bit", true},
    {"tinyint", (short) 255},
    {"smallint", Short.MIN_VALUE},
    {"int", Integer.MAX_VALUE},
    {"bigint", Long.MIN_VALUE},
    {"real", 1.5f},
    {"float", -2.25e100},
    {"decimal(38,10)", new BigDecimal("1234567890123456789012345678.0123456789")},
    {"money", new BigDecimal("-922337203685477.5808")},
    {"smallmoney", new BigDecimal("1.5000")},
    {"char(3)", "ab "},
    {"varchar(10)", "café €"},
    {"nchar(2)", "日本"},
    {"nvarchar(max)", "😀".repeat(50000)},
    {"text", "old text"},
    {"ntext", "старый"},
    {"xml", "<a>b</a>"},
    {"binary(2)", new byte[] {0, -1}},
    {"varbinary(max)", new byte[100000]},
    {"image", new byte[] {1}},
    {"date", LocalDate.parse("2024-02-29")},
    {"time", LocalTime.parse("23:59:58.1234567")},
    {"smalldatetime", LocalDateTime.parse("2079-06-06T23:59")},
    {"datetime", LocalDateTime.parse("1753-01-01T01:02:03.5")},
    {"datetime2", LocalDateTime.parse("9999-12-31T23:59:59.9999999")},
    {"datetimeoffset", OffsetDateTime.parse("2024-02-29T01:02:03.004+05:30")},
    {"uniqueidentifier", UUID.fromString("12345678-9abc-def0-1234-56789abcdef0")},
    {"sql_variant", 7},
  };

  String url;
  Connection connection;
  Statement statement;

  @BeforeEach
  void connect() throws SQLException {
    url = TestServer.createDatabase();
    connection = TestServer.connect(url);
    statement = connection.createStatement();
  }

  @AfterEach
  void close() throws SQLException {
    connection.close();
  }

  static String value(Connection connection, String query) throws SQLException {
    var rows = connection.createStatement().executeQuery(query);
    assertTrue(rows.next());
    return rows.getString(1);
  }

  @Test
  void everyTypeAsAParameter() throws SQLException {
    for (var each : VALUES) {
      statement.execute("DROP TABLE IF EXISTS t; CREATE TABLE t (v " + each[0] + ", n " + each[0] + ")");
      var insert = connection.prepareStatement("INSERT t (v) OUTPUT inserted.* VALUES (?)");
      insert.setObject(1, each[1]);
      var rows = insert.executeQuery();
      assertTrue(rows.next());
      assertArrayEquals(each, new Object[] {each[0], rows.getObject(1, each[1].getClass())}, each[0].toString());
      assertNull(rows.getObject(2));
    }
  }

  @Test
  void aTransactionWithASavepoint() throws SQLException {
    statement.execute("CREATE TABLE t (a int)");
    connection.setAutoCommit(false);
    statement.execute("INSERT t VALUES (1)");
    connection.rollback();
    statement.execute("INSERT t VALUES (2)");
    var savepoint = connection.setSavepoint();
    statement.execute("INSERT t VALUES (4)");
    connection.rollback(savepoint);
    connection.commit();
    try (var other = TestServer.connect(url)) {
      assertEquals("2", value(other, "SELECT SUM(a) FROM t"));
    }
  }

  @Test
  void anError() throws SQLException {
    statement.execute("CREATE TABLE t (a int PRIMARY KEY)");
    var error = assertThrows(SQLException.class, () -> statement.execute("INSERT t VALUES (1), (1)"));
    assertEquals(List.of(2627, "23000"), List.of(error.getErrorCode(), error.getSQLState()));
  }

  @Test
  void aTimeoutCancels() throws SQLException {
    statement.setQueryTimeout(1);
    assertThrows(SQLTimeoutException.class, () -> statement.execute("WAITFOR DELAY '01:00'"));
    assertEquals("1", value(connection, "SELECT 1"));
  }

  @Test
  void aPooledConnectionIsReset() throws SQLException {
    var source = new SQLServerConnectionPoolDataSource();
    source.setURL(url);
    var pooled = source.getPooledConnection("sa", TestServer.PASSWORD);
    String session;
    try (var first = pooled.getConnection()) {
      first.createStatement().execute("CREATE TABLE #mine (a int)");
      session = value(first, "SELECT @@SPID");
    }
    assertEquals(session, value(pooled.getConnection(), "SELECT CONCAT(OBJECT_ID('tempdb..#mine'), @@SPID)"));
    pooled.close();
  }

  @Test
  void aBatchOfCallsAndGeneratedKeys() throws SQLException {
    statement.execute("CREATE TABLE t (id int IDENTITY(10, 1), a int)");
    var insert = connection.prepareStatement("INSERT t SELECT value FROM GENERATE_SERIES(1, ?)");
    for (int count = 1; count <= 4; count++) {
      insert.setInt(1, count);
      insert.addBatch();
    }
    assertArrayEquals(new int[] {1, 2, 3, 4}, insert.executeBatch());
    statement.executeUpdate("INSERT t VALUES (0)", Statement.RETURN_GENERATED_KEYS);
    assertEquals(List.of("20"), TestServer.column(statement.getGeneratedKeys(), "GENERATED_KEYS"));
  }

  @Test
  void aProcedureWithATableAndOutputs() throws SQLException {
    statement.execute("CREATE TYPE numbers AS TABLE (n int)");
    statement.execute("CREATE PROC total @t numbers READONLY, @sum int OUT AS SELECT @sum = SUM(n) FROM @t RETURN 7");
    var table = new SQLServerDataTable();
    table.addColumnMetadata("n", Types.INTEGER);
    table.addRow(40);
    table.addRow(2);
    var call = (SQLServerCallableStatement) connection.prepareCall("{? = call total(?, ?)}");
    call.registerOutParameter(1, Types.INTEGER);
    call.setStructured(2, "numbers", table);
    call.registerOutParameter(3, Types.INTEGER);
    call.execute();
    assertEquals(List.of(7, 42), List.of(call.getInt(1), call.getInt(3)));
  }

  @Test
  void aServerCursorScrolls() throws SQLException {
    statement.execute("CREATE TABLE t (id int PRIMARY KEY); INSERT t SELECT value FROM GENERATE_SERIES(1, 500)");
    var query =
        connection.prepareStatement(
            "SELECT id FROM t WHERE id > ? ORDER BY id", ResultSet.TYPE_SCROLL_INSENSITIVE, ResultSet.CONCUR_READ_ONLY);
    query.setInt(1, 100);
    var rows = query.executeQuery();
    assertTrue(rows.last());
    assertEquals(List.of(400, 500), List.of(rows.getRow(), rows.getInt(1)));
    assertTrue(rows.absolute(200) && rows.previous());
    assertEquals(299, rows.getInt(1));
  }

  @Test
  void aServerCursorRefusesToUpdate() throws SQLException {
    statement.execute("CREATE TABLE t (id int PRIMARY KEY, a int); INSERT t VALUES (1, 0)");
    var updatable = connection.createStatement(ResultSet.TYPE_SCROLL_SENSITIVE, ResultSet.CONCUR_UPDATABLE);
    var rows = updatable.executeQuery("SELECT id, a FROM t");
    assertTrue(rows.next());
    assertEquals("The cursor is READ ONLY.", assertThrows(SQLException.class, rows::deleteRow).getMessage());
  }

  @Test
  void aBulkLoad() throws SQLException {
    statement.execute("CREATE TABLE t (id int PRIMARY KEY, name nvarchar(max))");
    try (var source = TestServer.connect(url);
        var copy = new SQLServerBulkCopy(connection)) {
      copy.setDestinationTableName("t");
      var query = "SELECT value, CONCAT(N'row ', value) FROM GENERATE_SERIES(1, 5000)";
      copy.writeToServer(source.createStatement().executeQuery(query));
    }
    assertEquals("5000 row 999", value(connection, "SELECT CONCAT(COUNT(*), ' ', MAX(name)) FROM t"));
  }

  @Test
  void aBulkLoadOfEveryType() throws SQLException {
    try (var reader = TestServer.connect(url)) {
      for (var each : VALUES) {
        var columns = "(v %s NOT NULL, n %<s NULL)".formatted(each[0]);
        statement.execute("DROP TABLE IF EXISTS t, u; CREATE TABLE t " + columns + "; CREATE TABLE u " + columns);
        var insert = connection.prepareStatement("INSERT t (v) VALUES (?)");
        insert.setObject(1, each[1]);
        insert.execute();
        try (var copy = new SQLServerBulkCopy(connection)) {
          copy.setDestinationTableName("u");
          copy.writeToServer(reader.createStatement().executeQuery("SELECT * FROM t"));
        }
        var rows = statement.executeQuery("SELECT * FROM u");
        assertTrue(rows.next());
        assertArrayEquals(each, new Object[] {each[0], rows.getObject(1, each[1].getClass())}, each[0].toString());
        assertNull(rows.getObject(2));
      }
    }
  }

  @Test
  void metadata() throws SQLException {
    statement.execute("CREATE TABLE t (id int PRIMARY KEY, name nvarchar(9)); CREATE TABLE u (t int REFERENCES t)");
    var metadata = connection.getMetaData();
    var database = connection.getCatalog();
    assertEquals(16, metadata.getDatabaseMajorVersion());
    assertEquals(List.of("t", "u"), TestServer.column(metadata.getTables(database, "dbo", "%", null), "TABLE_NAME"));
    assertEquals(List.of("10", "9"), TestServer.column(metadata.getColumns(database, "dbo", "t", "%"), "COLUMN_SIZE"));
    assertEquals(List.of("id"), TestServer.column(metadata.getPrimaryKeys(database, "dbo", "t"), "COLUMN_NAME"));
    assertEquals(List.of("t"), TestServer.column(metadata.getImportedKeys(database, "dbo", "u"), "PKTABLE_NAME"));
    var query = connection.prepareStatement("SELECT id FROM t WHERE name = ?");
    assertEquals("nvarchar", query.getParameterMetaData().getParameterTypeName(1));
    assertEquals("int", query.getMetaData().getColumnTypeName(1));
  }

  @Test
  void aPathQueryOverStrictEncryption() throws SQLException {
    var strict = ";encrypt=strict;serverCertificate=" + System.getenv("TEST_CERTIFICATE");
    try (var graph = TestServer.connect(TestServer.url("GraphDemo") + strict)) {
      var query =
          graph.prepareStatement(
              """
              SELECT STRING_AGG(b.name, '>') WITHIN GROUP (GRAPH PATH) AS path
              FROM Person AS a, friendOf FOR PATH AS knows, Person FOR PATH AS b
              WHERE MATCH(SHORTEST_PATH(a(-(knows)->b){1,2})) AND a.name = ? ORDER BY path""");
      query.setString(1, "Julie");
      assertEquals(List.of("Jacob", "Jacob>Mary"), TestServer.column(query.executeQuery(), "path"));
    }
  }
}
