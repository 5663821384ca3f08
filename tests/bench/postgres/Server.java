import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;

/** A server process on loopback with its own data folder, and what differs in its SQL. */
abstract class Server {
    static final String PASSWORD = "Bench-mark-1";

    private Process process;

    abstract String name();

    /** Makes the data folder, if starting does not. */
    abstract void initialise() throws IOException, InterruptedException;

    /** Returns once the server has said that it takes connections. */
    abstract void start() throws IOException;

    /** To a database, or with null to the one that always exists. */
    abstract Connection connect(String database) throws SQLException;

    /** A table source with the column {@code value}, from 1 to {@code count}. */
    abstract String series(int count);

    abstract String copyDatabase(String source, String copy);

    /** Does what the server's manual advises after a large load. */
    abstract void settle(Connection connection) throws SQLException;

    /** Starts the process, and gives the first line of its output that holds {@code ready}. */
    final String launch(ProcessBuilder builder, String ready) throws IOException {
        process = builder.redirectErrorStream(true).start();
        var output = new BufferedReader(new InputStreamReader(process.getInputStream(), StandardCharsets.UTF_8));
        var earlier = new StringBuilder();
        for (String line; (line = output.readLine()) != null; earlier.append(line).append('\n')) {
            if (line.contains(ready)) {
                var drain = new Thread(() -> discard(output));
                drain.setDaemon(true);
                drain.start();
                return line;
            }
        }
        throw new IOException(name() + " did not start:\n" + earlier);
    }

    private static void discard(BufferedReader output) {
        try {
            output.transferTo(java.io.Writer.nullWriter());
        } catch (IOException closed) {
            // The server has stopped.
        }
    }

    /** Sends SIGTERM and waits. PostgreSQL obeys only once its connections are closed. */
    final void stop() throws InterruptedException {
        if (process != null) {
            process.toHandle().destroy();
            if (!process.waitFor(30, java.util.concurrent.TimeUnit.SECONDS)) {
                process.destroyForcibly().waitFor();
            }
            process = null;
        }
    }

    /** The sum of one line of smaps_rollup over the server's processes, in MiB. */
    final double memory(String field) throws IOException {
        var processes = new ArrayList<>(process.descendants().toList());
        processes.add(process.toHandle());
        double kibibytes = 0;
        for (var each : processes) {
            for (var line : Files.readAllLines(Path.of("/proc/" + each.pid() + "/smaps_rollup"))) {
                kibibytes += line.startsWith(field + ":") ? Double.parseDouble(line.replaceAll("\\D", "")) : 0;
            }
        }
        return kibibytes / 1024;
    }

    static void execute(Connection connection, String... batches) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            for (var batch : batches) {
                statement.execute(batch);
            }
        }
    }

    /** Every value of every row, which must all be whole numbers. */
    static List<Long> numbers(Connection connection, String query) throws SQLException {
        try (Statement statement = connection.createStatement(); ResultSet rows = statement.executeQuery(query)) {
            var numbers = new ArrayList<Long>();
            while (rows.next()) {
                for (int column = 1; column <= rows.getMetaData().getColumnCount(); column++) {
                    numbers.add(rows.getLong(column));
                }
            }
            return numbers;
        }
    }
}
