"""Timing, and the table of results."""

import json
import statistics
import time
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Any

HEADER = "| Graph | Work | HopSQL | Beside | Its figure | Ratio | Target | Met |\n|---|---|--:|---|--:|--:|--:|---|"
INPUTS_IN_A_TURN = 200

Run = Callable[[Any], Any]


@dataclass
class Result:
    """Less is better for both figures, so the ratio tells how many times better ours is."""

    graph: str
    work: str
    ours: float
    peer: str
    theirs: float
    target: float | None
    unit: str = "ms"

    @property
    def ratio(self) -> float:
        return self.theirs / self.ours

    def __str__(self) -> str:
        met = "" if self.target is None else "yes" if self.ratio >= self.target else "**no**"
        cells = [
            self.graph,
            self.work,
            f"{figure(self.ours)} {self.unit}",
            self.peer,
            f"{figure(self.theirs)} {self.unit}",
        ]
        return "| " + " | ".join([*cells, figure(self.ratio), f"{self.target:.3g}" if self.target else "", met]) + " |"


def figure(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """The milliseconds that it took, and its result."""
    start = time.perf_counter()
    result = work()
    return (time.perf_counter() - start) * 1000, result


def medians(runs: Sequence[Run], inputs: Sequence[Any], digest: Run) -> list[tuple[float, list[Any]]]:
    """Each run gets the first input to warm up, and is timed once on each of the rest. They take turns, since the
    machine's speed drifts. Gives each one's median, and the digests of its results."""
    samples: list[list[tuple[float, Any]]] = [[] for _ in runs]
    for run in runs:
        run(inputs[0])
    for start in range(1, len(inputs), INPUTS_IN_A_TURN):
        for run, taken in zip(runs, samples, strict=True):
            for each in inputs[start : start + INPUTS_IN_A_TURN]:
                milliseconds, result = timed(partial(run, each))
                taken.append((milliseconds, digest(result)))
    return [(statistics.median(time for time, _ in taken), [digest for _, digest in taken]) for taken in samples]


def median(run: Run, inputs: Sequence[Any], digest: Run) -> tuple[float, list[Any]]:
    return medians([run], inputs, digest)[0]


def agree(work: str, ours: Any, theirs: Any) -> None:
    if ours != theirs:
        raise SystemExit(f"{work}: the answers differ\nHopSQL: {str(ours)[:1000]}\nexpected: {str(theirs)[:1000]}")


def save(results: list[Result], path: Path) -> None:
    path.write_text(json.dumps([asdict(result) for result in results], indent=1))


def load(path: Path) -> list[Result]:
    return [Result(**fields) for fields in json.loads(path.read_text())]
