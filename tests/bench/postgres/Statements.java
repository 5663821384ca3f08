import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;

/** Everyday statements on pgbench's tables at scale 10. Both servers get the same SQL. */
final class Statements {
    private static final int ACCOUNTS = 1_000_000;
    private static final int TELLERS = 100;
    private static final int BRANCHES = 10;
    private static final int ROUNDS = 41;
    private static final long ROUND_NANOS = 250_000_000L;
    private static final long WARM_UP_NANOS = 3_000_000_000L;
    private static final String JOIN = """
            SELECT t.branch, COUNT(*), SUM(CAST(a.balance AS bigint))
            FROM account a JOIN teller t ON t.id = a.teller GROUP BY t.branch ORDER BY t.branch""";

    private final List<Server> servers;
    private final AtomicInteger lastEvent = new AtomicInteger();

    /** One transaction on one connection. */
    interface Work {
        void run(SplittableRandom random) throws SQLException;
    }

    interface Workload {
        Work prepare(Connection connection) throws SQLException;
    }

    Statements(List<Server> servers) throws SQLException {
        this.servers = servers;
        for (var server : servers) {
            try (var connection = server.connect(null)) {
                Server.execute(connection, "CREATE DATABASE bench");
            }
            try (var connection = server.connect("bench")) {
                Server.execute(connection,
                        "CREATE TABLE branch (id int PRIMARY KEY, balance int)",
                        "CREATE TABLE teller (id int PRIMARY KEY, branch int, balance int)",
                        "CREATE TABLE account (id int PRIMARY KEY, teller int, balance int, filler char(84))",
                        "CREATE TABLE history (teller int, branch int, account int, delta int)",
                        "CREATE TABLE event (id int PRIMARY KEY, account int, note varchar(40))",
                        "INSERT INTO branch SELECT value, 0 FROM " + server.series(BRANCHES),
                        "INSERT INTO teller SELECT value, 1 + value % " + BRANCHES + ", 0 FROM " + server.series(TELLERS),
                        "INSERT INTO account SELECT value, 1 + value % " + TELLERS + ", value % 1999 - 999, '' FROM "
                                + server.series(ACCOUNTS));
                server.settle(connection);
            }
        }
    }

    static Work read(Connection connection) throws SQLException {
        var select = connection.prepareStatement("SELECT teller, balance FROM account WHERE id = ?");
        return random -> {
            int id = random.nextInt(ACCOUNTS) + 1;
            select.setInt(1, id);
            try (var row = select.executeQuery()) {
                Benchmark.require(row.next() && row.getInt(1) == 1 + id % TELLERS, "a point read is wrong");
            }
        };
    }

    Work insert(Connection connection) throws SQLException {
        var insert = connection.prepareStatement("INSERT INTO event VALUES (?, ?, 'a line of text about it')");
        return random -> change(insert, lastEvent.incrementAndGet(), random.nextInt(ACCOUNTS));
    }

    /** pgbench's TPC-B: five statements and a commit. */
    static Work transfer(Connection connection) throws SQLException {
        connection.setAutoCommit(false);
        var account = connection.prepareStatement("UPDATE account SET balance = balance + ? WHERE id = ?");
        var balance = connection.prepareStatement("SELECT balance FROM account WHERE id = ?");
        var teller = connection.prepareStatement("UPDATE teller SET balance = balance + ? WHERE id = ?");
        var branch = connection.prepareStatement("UPDATE branch SET balance = balance + ? WHERE id = ?");
        var history = connection.prepareStatement("INSERT INTO history VALUES (?, ?, ?, ?)");
        return random -> {
            int id = random.nextInt(ACCOUNTS) + 1;
            int tellerId = random.nextInt(TELLERS) + 1;
            int branchId = random.nextInt(BRANCHES) + 1;
            int delta = random.nextInt(-5000, 5001);
            change(account, delta, id);
            balance.setInt(1, id);
            try (var row = balance.executeQuery()) {
                Benchmark.require(row.next(), "an account is missing");
            }
            change(teller, delta, tellerId);
            change(branch, delta, branchId);
            change(history, tellerId, branchId, id, delta);
            connection.commit();
        };
    }

    private static void change(PreparedStatement statement, int... values) throws SQLException {
        for (int index = 0; index < values.length; index++) {
            statement.setInt(index + 1, values[index]);
        }
        Benchmark.require(statement.executeUpdate() == 1, "a write did not change one row");
    }

    /** Transactions a second on each server. They take short turns, since the disk's speed drifts. */
    double[] throughput(Workload workload, int count) throws Exception {
        var connections = new ArrayList<Connection>();
        var threads = Executors.newFixedThreadPool(count);
        try {
            var clients = new HashMap<Server, List<Work>>();
            for (var server : servers) {
                clients.put(server, new ArrayList<>());
                for (int client = 0; client < count; client++) {
                    var connection = server.connect("bench");
                    connections.add(connection);
                    clients.get(server).add(workload.prepare(connection));
                }
                round(threads, clients.get(server), WARM_UP_NANOS);
            }
            return Benchmark.medians(servers, ROUNDS, server -> round(threads, clients.get(server), ROUND_NANOS));
        } finally {
            threads.shutdown();
            for (var connection : connections) {
                connection.close();
            }
        }
    }

    private static double round(ExecutorService threads, List<Work> clients, long nanos) throws Exception {
        var rates = clients.stream().<Callable<Double>>map(work -> () -> rate(work, nanos)).toList();
        double total = 0;
        for (var rate : threads.invokeAll(rates)) {
            total += rate.get();
        }
        return total;
    }

    private static double rate(Work work, long nanos) throws SQLException {
        var random = new SplittableRandom();
        long start = System.nanoTime();
        long done = 0;
        for (; System.nanoTime() - start < nanos; done++) {
            work.run(random);
        }
        return done * 1e9 / (System.nanoTime() - start);
    }

    /** Milliseconds on each server. It must run before any transfer, for the answers to agree. */
    double[] join() throws Exception {
        var answers = new HashSet<List<Long>>();
        var times = Benchmark.medians(servers, 9, server -> {
            try (var connection = server.connect("bench")) {
                Server.numbers(connection, JOIN);
                return Benchmark.milliseconds(() -> answers.add(Server.numbers(connection, JOIN)));
            }
        });
        Benchmark.require(answers.size() == 1, "the servers disagree on the join");
        return times;
    }

    void checkBalances() throws SQLException {
        var sums = "SELECT (SELECT SUM(delta) FROM history), (SELECT SUM(balance) FROM teller),"
                + " (SELECT SUM(balance) FROM branch)";
        for (var server : servers) {
            try (var connection = server.connect("bench")) {
                var totals = Server.numbers(connection, sums);
                Benchmark.require(totals.stream().distinct().count() == 1, server.name() + " lost a transfer: " + totals);
            }
        }
    }
}
