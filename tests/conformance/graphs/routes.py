"""Answers one question about air-routes with NetworkX, as sorted lines of `source | last | miles`."""

import csv
import sys
from collections.abc import Iterator
from itertools import islice
from typing import Any

import networkx


def read_routes(path: str) -> Any:
    graph = networkx.DiGraph()
    with open(path, newline="") as file:
        for row in csv.DictReader(file):
            if row["~label"] == "route":
                graph.add_edge(int(row["~from"]), int(row["~to"]), weight=int(row["dist:int"]))
    return graph


def answer(graph: Any, question: str) -> Iterator[tuple[int, int, int]]:
    if question == "cheapest":
        for source in (node for node in graph if node % 500 == 3):
            lengths = networkx.single_source_dijkstra_path_length(graph, source)
            yield from ((source, last, miles) for last, miles in lengths.items() if last != source)
        return
    for last in (node for node in networkx.descendants(graph, 3) if node % 500 == 49):
        if question == "five-cheapest":
            paths = islice(networkx.shortest_simple_paths(graph, 3, last, "weight"), 5)
        else:
            paths = networkx.all_shortest_paths(graph, 3, last)
        yield from ((3, last, networkx.path_weight(graph, path, "weight")) for path in paths)


if __name__ == "__main__":
    for route in sorted(answer(read_routes(sys.argv[1]), sys.argv[2])):
        print(*route, sep=" | ")
