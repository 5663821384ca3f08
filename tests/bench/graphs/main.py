"""Runs the graph benchmarks, prints their table, and saves it and its chart."""

import argparse
import statistics
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TypeVar

import chart
import data
import numpy as np
import queries
import results
from engines import HopSql, Ladybug
from people import People, hop_counts, totals
from results import Result, agree, median, timed

Engine = TypeVar("Engine", HopSql, Ladybug)

LOADS = 3


@contextmanager
def running(engine: Engine) -> Iterator[Engine]:
    try:
        yield engine
    finally:
        engine.stop()


def time_load(engine: Engine, files: tuple[Path, Path]) -> float:
    with running(engine):
        return timed(partial(engine.load_people, *files))[0]


def people(folder: Path, is_large: bool) -> Iterator[Result]:
    label, scale = ("10M edges", 10) if is_large else ("1M edges", 1)
    graph = data.power_law(100_000 * scale, 1_000_000 * scale)
    files = graph.write_csv(folder)
    loads = [(time_load(HopSql(folder), files), time_load(Ladybug(folder), files)) for _ in range(LOADS)]
    ours, theirs = map(statistics.median, zip(*loads, strict=True))
    yield Result(label, "Load from CSV", ours, "Ladybug", theirs, 1 / 1.5)
    with running(HopSql(folder)) as hopsql, running(Ladybug(folder)) as ladybug:
        hopsql.load_people(*files)
        ladybug.load_people(*files)
        work = People(label, graph, hopsql, ladybug, is_large)
        yield from work.first_queries()
        yield from work.searches()
        yield work.streaming() if is_large else work.many_sources(500)
        yield from work.after_writes()
        if not is_large:
            yield from work.without_cache()


def films(folder: Path) -> Iterator[Result]:
    """The search over person-film-person, beside the search of a graph of as many edges that takes one hop a step."""
    actors, film_count, count = 100_000, 50_000, 201
    graph, simple = data.films(actors, film_count, 1_000_000), data.power_law(100_000, 1_000_000)
    both_ways = data.Graph(
        "",
        graph.node_count,
        np.concatenate([graph.sources, graph.targets]),
        np.concatenate([graph.targets, graph.sources]),
    )
    ids = np.arange(graph.node_count)
    with running(HopSql(folder)) as hopsql:
        hopsql.load_people(*simple.write_csv(folder))
        for table, keys in [("Actor", ids[:actors]), ("Film", ids[actors:])]:
            hopsql.execute(f"CREATE TABLE {table} (id int PRIMARY KEY, name varchar(40)) AS NODE")
            hopsql.load(data.write_rows(folder / f"{table}.csv", "id,name", f"{{0}},{table}{{0}}\n", [keys]), table)
        roles = data.write_rows(folder / "roles.csv", "actor,film", "{},{}\n", [graph.sources, graph.targets])
        hopsql.load(roles, "actedIn", "--from", "actor:Actor", "--to", "film:Film")

        pairs = np.random.default_rng(3).choice(np.unique(graph.sources), (count + 2, 2), replace=False).tolist()
        for work in (queries.LINKED_ACTORS, queries.PAIR):
            hopsql.query(*work.for_hopsql(pairs[0]))
        hopsql.adjacency_bytes(count=2)
        ours, found = median(lambda pair: hopsql.query(*queries.LINKED_ACTORS.for_hopsql(pair)), pairs[1:], list)
        expected = [[hops // 2] if (hops := both_ways.hops(source)[target]) else [] for source, target in pairs[2:]]
        agree("person-film-person", [[hops for hops, _ in rows] for rows in found], expected)
        single, _ = median(lambda pair: hopsql.query(*queries.PAIR.for_hopsql(pair)), pairs[1:], hop_counts)
    yield Result("1M roles", "One pair, person-film-person", ours, "Single hop", single, 1 / 5)


def road(folder: Path) -> Iterator[Result]:
    graph = data.road_ny()
    sources = graph.random_nodes(22, seed=0)
    with running(HopSql(folder)) as hopsql:
        hopsql.load_people(*graph.write_csv(folder))
        ours, found = median(lambda source: hopsql.query(*queries.TO_ALL.for_hopsql((source, 0))), sources, totals)
    agree("road-ny", found, [(np.count_nonzero(hops), hops.sum()) for hops in map(graph.hops, sources[1:])])
    yield Result("road-ny", "One source to all", ours, "SciPy", median(graph.order, sources, len)[0], 1 / 3)


PARTS: dict[str, Callable[[Path], Iterator[Result]]] = {
    "small": partial(people, is_large=False),
    "large": partial(people, is_large=True),
    "films": films,
    "road": road,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, required=True, help="for data and results")
    parser.add_argument("parts", nargs="+", choices=PARTS)
    arguments = parser.parse_args()
    folder = arguments.folder.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    print(results.HEADER)
    for part in arguments.parts:
        measured = []
        for result in PARTS[part](folder):
            print(result, flush=True)
            measured.append(result)
        results.save(measured, folder / f"{part}.json")
    latest = [result for part in PARTS if (path := folder / f"{part}.json").exists() for result in results.load(path)]
    (folder / "performance.svg").write_text(chart.draw([result for result in latest if result.peer == "Ladybug"]))


if __name__ == "__main__":
    main()
