import java.sql.SQLException;
import java.util.List;

/** What a test suite waits for: a server's start, and a fresh copy of a database. */
final class Lifecycle {
    /** The rows in each of Chinook's eleven tables. */
    private static final int[] CHINOOK = {25, 5, 275, 347, 3503, 8, 59, 412, 2240, 18, 8715};

    private Lifecycle() {}

    /** Makes a database with Chinook's number of tables and indexes, and {@code scale} times its rows. */
    static void createDatabase(Server server, String name, int scale) throws SQLException {
        try (var connection = server.connect(null)) {
            Server.execute(connection, "CREATE DATABASE " + name);
        }
        try (var connection = server.connect(name)) {
            for (int number = 0; number < CHINOOK.length; number++) {
                var table = "t" + number;
                Server.execute(connection,
                        "CREATE TABLE " + table
                                + " (id int PRIMARY KEY, parent int, name varchar(120), price numeric(10, 2))",
                        "INSERT INTO " + table + " SELECT value, value / 7, CONCAT('The name of row ', value), 0.99 FROM "
                                + server.series(CHINOOK[number] * scale),
                        "CREATE INDEX " + table + "_parent ON " + table + " (parent)");
            }
            server.settle(connection);
        }
    }

    /** Milliseconds from starting the process to the answer of a first query, login included. */
    static double restart(Server server) throws Exception {
        server.stop();
        return Benchmark.milliseconds(() -> startAndAsk(server));
    }

    /** The same from no data folder. */
    static double firstStart(Server server) throws Exception {
        try {
            return Benchmark.milliseconds(() -> {
                server.initialise();
                return startAndAsk(server);
            });
        } finally {
            server.stop();
        }
    }

    private static List<Long> startAndAsk(Server server) throws Exception {
        server.start();
        try (var connection = server.connect(null)) {
            return Server.numbers(connection, "SELECT 1");
        }
    }

    /** Milliseconds to copy the database. The copy is then checked, written and dropped. */
    static double copy(Server server, String source, int scale) throws Exception {
        try (var connection = server.connect(null)) {
            Server.numbers(connection, "SELECT 1");
            double time = Benchmark.milliseconds(() -> {
                Server.execute(connection, server.copyDatabase(source, "fresh"));
                return null;
            });
            try (var copy = server.connect("fresh")) {
                Server.execute(copy, "DELETE FROM t10 WHERE id = 1");
                long rows = Server.numbers(copy, "SELECT COUNT(*) FROM t10").get(0);
                Benchmark.require(rows == (long) CHINOOK[10] * scale - 1, server.name() + "'s copy has " + rows + " rows");
            }
            Server.execute(connection, "DROP DATABASE fresh");
            return time;
        }
    }
}
