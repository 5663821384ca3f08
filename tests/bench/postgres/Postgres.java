import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** PostgreSQL with its default durability (fsync and synchronous_commit on) and password logins. */
final class Postgres extends Server {
    private final Path binaries;
    private final Path folder;
    private final List<String> settings;
    private int port;

    Postgres(Path binaries, Path folder, String... settings) {
        this.binaries = binaries;
        this.folder = folder;
        this.settings = List.of(settings);
    }

    @Override
    String name() {
        return "PostgreSQL";
    }

    /** It refuses to run as root. */
    private ProcessBuilder command(String program, String... arguments) {
        var command = new ArrayList<String>();
        if (System.getProperty("user.name").equals("root")) {
            command.addAll(List.of("setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups"));
        }
        command.addAll(List.of(binaries.resolve(program).toString(), "-D", folder.toString()));
        command.addAll(List.of(arguments));
        var builder = new ProcessBuilder(command).directory(folder.getParent().toFile());
        builder.environment().put("LC_ALL", "C");
        return builder;
    }

    @Override
    void initialise() throws IOException, InterruptedException {
        var password = Files.writeString(folder.resolveSibling("password"), PASSWORD);
        var initdb = command("initdb", "--username=postgres", "--auth=scram-sha-256", "--encoding=UTF8",
                        "--pwfile=" + password)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .redirectError(ProcessBuilder.Redirect.INHERIT);
        if (initdb.start().waitFor() != 0) {
            throw new IOException("initdb failed");
        }
    }

    @Override
    void start() throws IOException {
        // It cannot pick a free port itself.
        try (var free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        var builder = command("postgres", "-h", "127.0.0.1", "-p", Integer.toString(port), "-k", "");
        settings.forEach(setting -> builder.command().add("--" + setting));
        launch(builder, "ready to accept connections");
    }

    @Override
    Connection connect(String database) throws SQLException {
        var url = "jdbc:postgresql://127.0.0.1:" + port + "/" + (database == null ? "postgres" : database);
        return DriverManager.getConnection(url + "?sslmode=disable", "postgres", PASSWORD);
    }

    @Override
    String series(int count) {
        return "generate_series(1, " + count + ") AS value";
    }

    @Override
    String copyDatabase(String source, String copy) {
        return "CREATE DATABASE " + copy + " TEMPLATE " + source;
    }

    @Override
    void settle(Connection connection) throws SQLException {
        execute(connection, "VACUUM ANALYZE", "CHECKPOINT");
    }
}
