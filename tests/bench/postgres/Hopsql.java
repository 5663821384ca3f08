import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;

/** HopSQL with its default settings, through Microsoft's driver. */
final class Hopsql extends Server {
    private final String binary;
    private final Path folder;
    private String address;

    Hopsql(String binary, Path folder) {
        this.binary = binary;
        this.folder = folder;
    }

    @Override
    String name() {
        return "HopSQL";
    }

    @Override
    void initialise() {
        // Its first start does.
    }

    @Override
    void start() throws IOException {
        var builder = new ProcessBuilder(binary, "serve", "--data", folder.toString(), "--listen", "127.0.0.1:0");
        builder.environment().put("MSSQL_SA_PASSWORD", PASSWORD);
        var line = launch(builder, "listening on ");
        address = line.substring(line.lastIndexOf(' ') + 1);
    }

    /** Statements are prepared on the server and kept, as PostgreSQL's driver does unasked. */
    @Override
    Connection connect(String database) throws SQLException {
        var url = "jdbc:sqlserver://" + address + ";databaseName=" + (database == null ? "master" : database)
                + ";encrypt=false;trustServerCertificate=true;disableStatementPooling=false;statementPoolingCacheSize=32";
        return DriverManager.getConnection(url, "sa", PASSWORD);
    }

    @Override
    String series(int count) {
        return "GENERATE_SERIES(1, " + count + ")";
    }

    @Override
    String copyDatabase(String source, String copy) {
        return "CREATE DATABASE " + copy + " AS COPY OF " + source;
    }

    @Override
    void settle(Connection connection) {
        // It has no vacuum and no statistics to gather.
    }
}
