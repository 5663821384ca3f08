"""The work on a power-law graph, beside Ladybug and SciPy."""

import statistics
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import cycle

import queries
from data import Graph
from engines import HopSql, Ladybug, Rows
from queries import Arguments, Work
from results import Result, Run, agree, median, medians, timed

WARM_UP_SECONDS = 1.5
# How often the quickest queries are timed.
QUICK = 4001


def hop_counts(rows: Rows) -> list[int]:
    """Paths that tie may differ, so only their lengths are compared, and that each has a name for every hop."""
    agree("the names along a path", [hops for hops, _ in rows], [names.count(",") + 1 for _, names in rows])
    return [hops for hops, _ in rows]


def sorted_rows(rows: Rows) -> Rows:
    return sorted(map(tuple, rows))


def totals(rows: Rows) -> tuple[int, int]:
    return int(rows[0][0]), int(rows[0][1] or 0)


def lengths_to_others(rows: Rows) -> Counter[int]:
    return Counter(names.count(",") for source, names in rows if names.rpartition(",")[2] != source)


@dataclass
class People:
    label: str
    graph: Graph
    hopsql: HopSql
    ladybug: Ladybug
    is_large: bool

    def pairs(self, count: int) -> list[Arguments]:
        """One more than `count`, to warm up with."""
        nodes = self.graph.random_nodes(2 * (count + 1), seed=count)
        return list(zip(nodes[::2], nodes[1::2], strict=True))

    def ours(self, work: Work, arguments: Arguments) -> Rows:
        return self.hopsql.query(*work.for_hopsql(arguments))

    def theirs(self, work: Work, arguments: Arguments) -> Rows:
        return self.ladybug.query(*work.for_ladybug(arguments))

    def through_pymssql(self, work: Work, arguments: Arguments) -> Rows:
        return self.hopsql.query_through_pymssql(work.for_pymssql(arguments))

    def measure(self, runs: Sequence[Run], count: int, digest: Run) -> list[tuple[float, Rows]]:
        """Work that is quick enough to repeat often first runs on other nodes, until the engine's caches are warm."""
        for run in runs:
            others, deadline = cycle(self.pairs(5000)), time.monotonic() + WARM_UP_SECONDS
            while count > 10 and time.monotonic() < deadline:
                run(next(others))
        return medians(runs, self.pairs(count), digest)

    def compare(self, name: str, work: Work, count: int, digest: Run, target: float | None) -> Iterator[Result]:
        """The driver is most of the time of the quickest queries, so those are also timed through a slower one."""
        drivers = {name: self.ours}
        if count >= QUICK:
            drivers[f"{name}, through pymssql"] = self.through_pymssql
        runs = [partial(run, work) for run in [*drivers.values(), self.theirs]]
        *measured, (theirs, expected) = self.measure(runs, count, digest)
        if work.most_hops:
            sources = [source for source, _ in self.pairs(count)[1:]]
            expected = [self.with_cycles(work, [each], answer) for each, answer in zip(sources, expected, strict=True)]
        for row, (ours, answers) in zip(drivers, measured, strict=True):
            agree(row, answers, expected)
            yield Result(self.label, row, ours, "Ladybug", theirs, target)

    def with_cycles(self, work: Work, sources: Sequence[int], answer: tuple[int, int]) -> tuple[int, int]:
        """Adds to a count and a sum of hops the paths back to the sources, which SQL Server has and Ladybug has not."""
        lengths = [hops for source in sources if (hops := self.graph.shortest_cycle(source, work.most_hops))]
        return answer[0] + len(lengths), answer[1] + sum(lengths)

    def searches(self) -> Iterator[Result]:
        many, few = (11, 3) if self.is_large else (41, 9)
        yield from self.compare("One pair, with names", queries.PAIR, many, hop_counts, 300 if self.is_large else 50)
        yield (to_all := next(self.compare("One source to all", queries.TO_ALL, many, totals, 15)))
        scipy, _ = median(lambda pair: self.graph.order(pair[0]), self.pairs(many), len)
        yield Result(self.label, to_all.work, to_all.ours, "SciPy", scipy, 0.5)
        yield from self.compare("All within 3 hops", queries.WITHIN_3, QUICK, totals, 5)
        yield from self.compare("All within 3 hops, unprepared", queries.literal(queries.WITHIN_3), 1001, totals, 5)
        yield from self.compare("Two-hop MATCH", queries.TWO_HOPS, QUICK + 2, sorted_rows, 3)
        yield from self.compare("Two-hop MATCH, unprepared", queries.literal(queries.TWO_HOPS), 1003, sorted_rows, 3)
        yield from self.compare(
            "Cheapest path, one pair", queries.CHEAPEST, 5 if self.is_large else 21, sorted_rows, 100
        )
        target = None if self.is_large else 10
        yield from self.compare("All shortest paths, one pair", queries.ALL_SHORTEST, many, sorted_rows, target)
        yield from self.compare("One pair, by unindexed names", queries.PAIR_BY_NAME, many, hop_counts, 1)
        yield from self.compare("Names along every path", queries.NAMES_TO_ALL, few, lengths_to_others, 1)

    def many_sources(self, count: int) -> Result:
        name = f"{count} sources to all"
        ours, found = timed(partial(self.ours, queries.FROM_MANY, (count, 0)))
        theirs, expected = timed(partial(self.theirs, queries.FROM_MANY, (count, 0)))
        agree(name, totals(found), self.with_cycles(queries.FROM_MANY, range(count), totals(expected)))
        return Result(self.label, name, ours, "Ladybug", theirs, 15)

    def after_writes(self) -> Iterator[Result]:
        """Each search follows the insertion or deletion of an edge between two other nodes, which must see it.

        Any commit lets the processor's caches cool, so writes to another table show what the edge itself costs.
        """
        name, pairs = "One pair, after each edge write", self.pairs(200)
        [(read_only, before)] = self.measure([partial(self.ours, queries.PAIR)], 200, hop_counts)
        self.hopsql.execute("CREATE TABLE other (id int)")
        after_edge, after_other = [], []
        searched, spare = iter(self.pairs(400)), iter(self.pairs(401))
        for linked, hops in zip(pairs[1:], before, strict=True):
            for write, expected in [(queries.INSERT_EDGE, [1]), (queries.DELETE_EDGE, hops)]:
                self.hopsql.execute(*write.for_hopsql(linked))
                after_edge.append(timed(partial(self.ours, queries.PAIR, next(searched)))[0])
                agree(name, hop_counts(self.ours(queries.PAIR, linked)), expected)
                self.hopsql.execute("INSERT other VALUES (1)")
                after_other.append(timed(partial(self.ours, queries.PAIR, next(spare)))[0])
        ours = statistics.median(after_edge)
        yield Result(self.label, name, ours, "Read-only", read_only, 0.5)
        yield Result(self.label, name, ours, "After another table's", statistics.median(after_other), None)

    def first_queries(self) -> Iterator[Result]:
        """Our searches read storage while the adjacency is being cached."""
        first, second = self.pairs(1)
        self.ladybug.restart()
        theirs = [timed(partial(self.theirs, queries.PAIR, pair)) for pair in (first, second)]
        self.hopsql.restart()
        ours = [timed(partial(self.ours, queries.PAIR, pair)) for pair in (first, second)]
        agree("after a restart", [hop_counts(rows) for _, rows in ours], [hop_counts(rows) for _, rows in theirs])
        yield Result(self.label, "First pair after a restart", ours[0][0], "Ladybug", theirs[0][0], 1 / 3)
        both = [sum(milliseconds for milliseconds, _ in runs) for runs in (ours, theirs)]
        yield Result(self.label, "First two pairs after a restart", both[0], "Ladybug", both[1], None)
        per_edge = self.hopsql.adjacency_bytes() / len(self.graph.sources)
        yield Result(self.label, "Adjacency for each edge", per_edge, "Limit", 24, 1, "B")

    def streaming(self) -> Result:
        """The server's size while it sends about ten million paths, beside its size when the search is under way."""
        self.hopsql.execute(queries.EVERY_END.format(12_000_000 // self.graph.node_count))
        rows, sizes = 0, []
        while batch := self.hopsql.cursor.fetchmany(500_000):
            rows += len(batch)
            sizes.append(self.hopsql.resident_bytes() / 2**20)
        name = f"Greatest server size, streaming {rows:,} rows"
        return Result(self.label, name, max(sizes), "After 1,000,000 rows", sizes[1], None, "MiB")

    def without_cache(self) -> Iterator[Result]:
        """With a cache too small for the graph, the paths must be the very same."""
        works = [("One pair, no cache", queries.PAIR, 21), ("One source to all, no cache", queries.TO_ALL, 3)]
        cached = [median(partial(self.ours, work), self.pairs(count), sorted_rows) for _, work, count in works]
        self.hopsql.restart("--graph-cache-size", "64KiB")
        for (name, work, count), (cached_time, expected) in zip(works, cached, strict=True):
            ours, answers = median(partial(self.ours, work), self.pairs(count), sorted_rows)
            agree(name, answers, expected)
            yield Result(self.label, name, ours, "With cache", cached_time, None)
