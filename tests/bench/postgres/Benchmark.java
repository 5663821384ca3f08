import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;

/** Runs HopSQL beside PostgreSQL. Arguments: the hopsql binary, PostgreSQL's bin folder, a data folder, parts. */
public final class Benchmark {
    private static final List<String> PARTS = List.of("join", "reads", "inserts", "transfers", "lifecycle");

    private final String hopsql;
    private final Path postgres;
    private final Path data;
    private final AtomicInteger folders = new AtomicInteger();

    interface Measure {
        double on(Server server) throws Exception;
    }

    interface Part {
        void run(List<Server> servers) throws Exception;
    }

    private Benchmark(String hopsql, Path postgres, Path data) {
        this.hopsql = hopsql;
        this.postgres = postgres;
        this.data = data;
    }

    public static void main(String[] arguments) throws Exception {
        var benchmark = new Benchmark(arguments[0], Path.of(arguments[1]), Path.of(arguments[2]));
        var parts = arguments.length > 3 ? List.of(arguments).subList(3, arguments.length) : PARTS;
        require(PARTS.containsAll(parts), "the parts are " + PARTS);
        System.out.println("| Work | HopSQL | PostgreSQL | HopSQL's speed | Target | Met |\n|---|--:|--:|--:|---|---|");
        if (parts.stream().anyMatch(part -> !part.equals("lifecycle"))) {
            // As much cache as HopSQL has by default, and no checkpoint during the run.
            var servers = benchmark.servers("shared_buffers=256MB", "work_mem=64MB", "max_wal_size=4GB");
            whileRunning(servers, running -> statements(running, parts));
        }
        if (parts.contains("lifecycle")) {
            whileRunning(benchmark.servers(), benchmark::lifecycle);
        }
    }

    /** HopSQL and then PostgreSQL, with folders that do not exist yet. */
    private List<Server> servers(String... settings) {
        int number = folders.incrementAndGet();
        return List.of(new Hopsql(hopsql, data.resolve("hopsql" + number)),
                new Postgres(postgres, data.resolve("postgres" + number), settings));
    }

    private static void whileRunning(List<Server> servers, Part part) throws Exception {
        try {
            for (var server : servers) {
                server.initialise();
                server.start();
            }
            part.run(servers);
        } finally {
            for (var server : servers) {
                server.stop();
            }
        }
    }

    private static void statements(List<Server> servers, List<String> parts) throws Exception {
        var statements = new Statements(servers);
        if (parts.contains("join")) {
            printTimes("Join and GROUP BY over 1,000,000 rows", statements.join(), 1);
        }
        if (parts.contains("reads")) {
            printRates("Point reads", statements, Statements::read);
        }
        if (parts.contains("inserts")) {
            printRates("Single-row insert commits", statements, statements::insert);
        }
        if (parts.contains("transfers")) {
            printRates("pgbench-style transfers", statements, Statements::transfer);
            statements.checkBalances();
        }
    }

    private void lifecycle(List<Server> servers) throws Exception {
        for (var server : servers) {
            Lifecycle.createDatabase(server, "small", 1);
            // The drivers' login code must be compiled before it is timed.
            for (int login = 0; login < 200; login++) {
                server.connect(null).close();
            }
        }
        printTimes("Start to first answer", medians(servers, 15, Lifecycle::restart), 2);
        Thread.sleep(1000);
        printMemory(servers.get(0), servers.get(1));
        var fresh = medians(servers, 3, server -> Lifecycle.firstStart(servers().get(servers.indexOf(server))));
        printTimes("Start to first answer, with no data folder", fresh, 2);
        double[] small = medians(servers, 15, server -> Lifecycle.copy(server, "small", 1));
        printTimes("Copy of a Chinook-sized database", small, 10);
        for (var server : servers) {
            Lifecycle.createDatabase(server, "large", 100);
        }
        double[] large = medians(servers, 9, server -> Lifecycle.copy(server, "large", 100));
        printRow("Copy at 100 times the data", format("%.2f ms", large[0]), format("%.2f ms", large[1]),
                format("%.2fx", large[1] / large[0]), "under twice our own above", large[0] < 2 * small[0]);
    }

    /** The median on each server, the servers taking turns. */
    static double[] medians(List<Server> servers, int rounds, Measure measure) throws Exception {
        var samples = new double[servers.size()][rounds];
        for (int round = 0; round < rounds; round++) {
            for (int server = 0; server < servers.size(); server++) {
                samples[server][round] = measure.on(servers.get(server));
            }
        }
        return Arrays.stream(samples).mapToDouble(each -> Arrays.stream(each).sorted().toArray()[rounds / 2]).toArray();
    }

    static double milliseconds(Callable<?> work) throws Exception {
        long start = System.nanoTime();
        work.call();
        return (System.nanoTime() - start) / 1e6;
    }

    static void require(boolean holds, String complaint) {
        if (!holds) {
            throw new IllegalStateException(complaint);
        }
    }

    private static void printRates(String work, Statements statements, Statements.Workload workload) throws Exception {
        for (int connections : new int[] {1, 8}) {
            double[] rates = statements.throughput(workload, connections);
            printRow(work + (connections == 1 ? ", 1 connection" : ", 8 connections"), format("%,.0f/s", rates[0]),
                    format("%,.0f/s", rates[1]), format("%.2fx", rates[0] / rates[1]), "1x", rates[0] >= rates[1]);
        }
    }

    /** PostgreSQL's processes share pages, which its proportional set size counts once. */
    private static void printMemory(Server ours, Server theirs) throws IOException {
        double resident = ours.memory("Rss");
        printRow("Memory when idle, with the mapped program", format("%.1f MiB", resident),
                format("%.1f MiB", theirs.memory("Pss")), "", "25 MiB at most", resident <= 25);
        printRow("Of that, not the program or other files", format("%.1f MiB", ours.memory("Anonymous")),
                format("%.1f MiB", theirs.memory("Pss") - theirs.memory("Pss_File")), "", "", null);
    }

    private static void printTimes(String work, double[] times, int target) {
        printRow(work, format("%.2f ms", times[0]), format("%.2f ms", times[1]), format("%.2fx", times[1] / times[0]),
                target + "x", times[1] >= target * times[0]);
    }

    private static void printRow(String work, String ours, String theirs, String speed, String target, Boolean met) {
        var verdict = met == null ? "" : met ? "yes" : "no";
        System.out.println("| " + String.join(" | ", work, ours, theirs, speed, target, verdict) + " |");
    }

    private static String format(String pattern, double value) {
        return String.format(Locale.ROOT, pattern, value);
    }
}
