"""The benchmark's graphs, as CSV files for the databases and as matrices for SciPy."""

import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_array

Ids = NDArray[np.int64]

# Expected degrees fall as rank ** -(2 / 3), which makes a power law of exponent 2.5.
RANK_EXPONENT = -2 / 3


@dataclass
class Graph:
    """Nodes 0 to `node_count` - 1, and an edge from each of `sources` to the same position of `targets`."""

    name: str
    node_count: int
    sources: Ids
    targets: Ids

    @cached_property
    def matrix(self) -> Any:
        shape = (self.node_count, self.node_count)
        ends = (self.sources.astype(np.int32), self.targets.astype(np.int32))
        return csr_array((np.ones(len(self.sources)), ends), shape=shape)

    @cached_property
    def reverse(self) -> Any:
        return self.matrix.T.tocsr()

    def order(self, source: int) -> Any:
        """SciPy's bare breadth-first search."""
        return csgraph.breadth_first_order(self.matrix, source, return_predecessors=True)

    def hops(self, source: int) -> Ids:
        """The hops to each node, or 0. The source has those of its shortest cycle, as in SQL Server."""
        order, parents = self.order(source)
        hops = np.zeros(self.node_count, dtype=np.int64)
        position = np.empty(self.node_count, dtype=np.int64)
        position[order] = np.arange(len(order))
        parent_positions = position[parents[order[1:]]]
        start, depth = 1, 1
        while start < len(order):
            end = 1 + int(np.searchsorted(parent_positions, start))
            hops[order[start:end]] = depth
            start, depth = end, depth + 1
        before = self.reverse.indices[self.reverse.indptr[source] : self.reverse.indptr[source + 1]]
        hops[source] = min((hops[node] + 1 for node in before if hops[node] or node == source), default=0)
        return hops

    def shortest_cycle(self, source: int, most_hops: int) -> int:
        """The hops of the shortest path from the source back to it, or 0 if there is none so short."""
        reached = np.array([source])
        for hops in range(1, most_hops + 1):
            reached = np.unique(self.matrix[reached].indices)
            if source in reached:
                return hops
        return 0

    def random_nodes(self, count: int, seed: int) -> list[int]:
        """Different nodes that have edges in both directions."""
        linked = np.flatnonzero((np.diff(self.matrix.indptr) > 0) & (np.diff(self.reverse.indptr) > 0))
        return [int(node) for node in np.random.default_rng(seed).choice(linked, count, replace=False)]

    def write_csv(self, folder: Path) -> tuple[Path, Path]:
        """Returns a file of id,name and one of source,target,cost, written unless they are there."""
        costs = np.random.default_rng(1).integers(1, 101, len(self.sources))
        ids = np.arange(self.node_count)
        return (
            write_rows(folder / f"{self.name}-nodes.csv", "id,name", "{0},person{0}\n", [ids]),
            write_rows(
                folder / f"{self.name}-edges.csv",
                "source,target,cost",
                "{},{},{}\n",
                [self.sources, self.targets, costs],
            ),
        )


def write_rows(path: Path, header: str, line: str, columns: list[Ids]) -> Path:
    if not path.exists():
        partial = path.with_suffix(".partial")
        with partial.open("w") as file:
            file.write(header + "\n")
            for start in range(0, len(columns[0]), 100_000):
                file.writelines(map(line.format, *(column[start : start + 100_000].tolist() for column in columns)))
        partial.rename(path)
    return path


def by_power_law(random: np.random.Generator, node_count: int, count: int) -> Ids:
    """Draws nodes by a power law, whose ranks are shuffled among them."""
    weights = np.arange(1, node_count + 1) ** RANK_EXPONENT
    drawn = np.repeat(random.permutation(node_count), random.multinomial(count, weights / weights.sum()))
    return random.permutation(drawn).astype(np.int64)


def power_law(node_count: int, edge_count: int) -> Graph:
    """Chung and Lu's directed model: a node's in-degree and out-degree follow the power law independently."""
    random = np.random.default_rng(0)
    ends = [by_power_law(random, node_count, edge_count) for _ in range(2)]
    return Graph(f"power-law-{edge_count}", node_count, ends[0], ends[1])


def films(people: int, film_count: int, roles: int) -> Graph:
    """Edges from people to films, which are numbered after them."""
    random = np.random.default_rng(2)
    cast, film = by_power_law(random, people, roles), by_power_law(random, film_count, roles)
    return Graph("films", people + film_count, cast, people + film)


def road_ny() -> Graph:
    """The roads of New York, in both directions."""
    folder = Path(os.environ.get("HOPSQL_DATA_SETS", "../shared/data")) / "road-ny"
    if not folder.is_dir():
        raise SystemExit(f"{folder} is missing: set HOPSQL_DATA_SETS to the folder that holds road-ny")
    files = [folder / "edges-1.csv", folder / "edges-2.csv"]
    a, b = np.concatenate([np.loadtxt(file, dtype=np.int64, delimiter=",", skiprows=1) for file in files]).T - 1
    return Graph("road-ny", int(b.max()) + 1, np.concatenate([a, b]), np.concatenate([b, a]))
