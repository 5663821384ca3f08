"""Each piece of work in T-SQL and in Cypher, with `{0}` and `{1}` for its values."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

Arguments = tuple[int, ...]

PATH = "WITHIN GROUP (GRAPH PATH)"
TABLES = "Person a, knows FOR PATH e, Person FOR PATH b"


@dataclass
class Work:
    """Both engines get the values as parameters and keep the plan, unless `is_literal` writes them into the text."""

    sql: str
    cypher: str = ""
    takes_names: bool = False
    is_literal: bool = False
    # For work that counts paths and sums their hops: how long they may be.
    most_hops: int = 0

    def values(self, ids: Arguments) -> list[Any]:
        return [f"person{each}" if self.takes_names else each for each in ids]

    @cached_property
    def with_markers(self) -> str:
        return self.sql.format("?", "?")

    def for_hopsql(self, ids: Arguments) -> tuple[str, list[Any]]:
        if self.is_literal:
            return self.sql.format(*ids), []
        return self.with_markers, self.values(ids)[: self.with_markers.count("?")]

    def for_pymssql(self, ids: Arguments) -> str:
        """That driver writes values into the text, so the text must ask for the plan to be kept."""
        return f"EXEC sp_executesql N'{self.sql.format('@a', '@b')}', N'@a int, @b int', {ids[0]}, {ids[1]}"

    def for_ladybug(self, ids: Arguments) -> tuple[str, dict[str, Any]]:
        if self.is_literal:
            return self.cypher.format(*ids), {}
        text = self.cypher.format("$a", "$b")
        return text, {name: value for name, value in zip("ab", self.values(ids), strict=True) if f"${name}" in text}


def literal(work: Work) -> Work:
    return replace(work, is_literal=True)


def pair(function: str, key: str, cypher_mode: str) -> Work:
    """The names along the paths between two people, who are given by `key`."""
    return Work(
        f"""SELECT hops, names FROM (
            SELECT COUNT(b.name) {PATH} AS hops, STRING_AGG(b.name, ',') {PATH} AS names,
                LAST_VALUE(b.{key}) {PATH} AS last
            FROM {TABLES} WHERE MATCH({function}(a(-(e)->b)+)) AND a.{key} = {{0}}) q
        WHERE last = {{1}}""",
        f"""MATCH (a:Person)-[e:knows* {cypher_mode} 1..30]->(b:Person) WHERE a.{key} = {{0}} AND b.{key} = {{1}}
        RETURN length(e), list_to_string(',', list_append(properties(nodes(e), 'name'), b.name))""",
        takes_names=key == "name",
    )


def reach(sources: str, most_hops: int | None = None) -> Work:
    """How many people the sources reach, and the sum of the hops to them."""
    bound = f"<1,{most_hops}>" if most_hops else "+"
    return Work(
        f"""SELECT COUNT(*), SUM(hops) FROM (
            SELECT COUNT(b.id) {PATH} AS hops
            FROM {TABLES} WHERE MATCH(SHORTEST_PATH(a(-(e)->b){bound})) AND a.id {sources}) q""",
        f"""MATCH (a:Person)-[e:knows* SHORTEST 1..{most_hops or 30}]->(b:Person) WHERE a.id {sources}
        RETURN count(*), sum(length(e))""",
        most_hops=most_hops or 30,
    )


PAIR = pair("SHORTEST_PATH", "id", "SHORTEST")
PAIR_BY_NAME = pair("SHORTEST_PATH", "name", "SHORTEST")
ALL_SHORTEST = pair("ALL_SHORTEST_PATHS", "id", "ALL SHORTEST")
TO_ALL = reach("= {0}")
WITHIN_3 = reach("= {0}", 3)
# Ids are shuffled, so the lowest are as random as any.
FROM_MANY = reach("< {0}")

TWO_HOPS = Work(
    """SELECT c.name FROM Person a, knows e1, Person b, knows e2, Person c
    WHERE MATCH(a-(e1)->b-(e2)->c) AND a.id = {0}""",
    "MATCH (a:Person)-[:knows]->(:Person)-[:knows]->(c:Person) WHERE a.id = {0} RETURN c.name",
)

CHEAPEST = Work(
    f"""SELECT total FROM (
        SELECT SUM(e.cost) {PATH} AS total, LAST_VALUE(b.id) {PATH} AS last
        FROM {TABLES} WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+ COST e.cost)) AND a.id = {{0}}) q
    WHERE last = {{1}}""",
    "MATCH (a:Person)-[e:knows* WSHORTEST(cost)]->(b:Person) WHERE a.id = {0} AND b.id = {1} RETURN cost(e)",
)

NAMES_TO_ALL = Work(
    f"""SELECT a.name, STRING_AGG(b.name, ',') {PATH} FROM {TABLES}
    WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+)) AND a.name = {{0}}""",
    """MATCH (a:Person)-[e:knows* SHORTEST 1..30]->(b:Person) WHERE a.name = {0}
    RETURN a.name, list_to_string(',', list_append(properties(nodes(e), 'name'), b.name))""",
    takes_names=True,
)

INSERT_EDGE = Work("""INSERT knows ($from_id, $to_id, cost) SELECT a.$node_id, b.$node_id, 0 FROM Person a, Person b
    WHERE a.id = {0} AND b.id = {1}""")
DELETE_EDGE = Work("""DELETE e FROM Person a, knows e, Person b
    WHERE MATCH(a-(e)->b) AND a.id = {0} AND b.id = {1} AND e.cost = 0""")

EVERY_END = f"""SELECT LAST_VALUE(b.id) {PATH} FROM {TABLES} WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+)) AND a.id < {{0}}"""

LINKED_ACTORS = Work(f"""SELECT hops, names FROM (
    SELECT COUNT(b.name) {PATH} AS hops, STRING_AGG(f.name + ',' + b.name, ',') {PATH} AS names,
        LAST_VALUE(b.id) {PATH} AS last
    FROM Actor a, actedIn FOR PATH e1, Film FOR PATH f, actedIn FOR PATH e2, Actor FOR PATH b
    WHERE MATCH(SHORTEST_PATH(a(-(e1)->f<-(e2)-b)+)) AND a.id = {{0}}) q
    WHERE last = {{1}}""")
