"""Draws how many times as fast as Ladybug each piece of work is, on a logarithmic scale."""

import math
from html import escape

from results import Result, figure

LABELS, DECADE, TOP, BAR, GAP = 230, 105, 56, 13, 10
DECADES = range(-1, 5)
COLOURS = ["#2a78c2", "#d9822b"]


def x_of(ratio: float) -> float:
    return LABELS + DECADE * (min(max(math.log10(ratio), DECADES[0]), DECADES[-1]) - DECADES[0])


def text(x: float, y: float, content: str, anchor: str = "start") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{escape(content)}</text>'


def bar(x: float, y: float, width: float, colour: str) -> str:
    return f'<rect x="{x:.1f}" y="{y:.0f}" width="{width:.1f}" height="{BAR - 2}" fill="{colour}"/>'


def draw(results: list[Result]) -> str:
    colours = dict(zip(dict.fromkeys(result.graph for result in results), COLOURS, strict=False))
    marks, y = [text(12, 20, "Times as fast as Ladybug")], TOP
    for position, (graph, colour) in enumerate(colours.items()):
        marks += [bar(LABELS + 110 * position, 10, BAR, colour), text(LABELS + 110 * position + 18, 20, graph)]
    for work in dict.fromkeys(result.work for result in results):
        group = [result for result in results if result.work == work]
        marks.append(text(LABELS - 10, y + BAR * len(group) / 2 + 3, work, "end"))
        for result in group:
            left, right = sorted([x_of(1), x_of(result.ratio)])
            marks += [bar(left, y, right - left, colours[result.graph]), text(right + 5, y + 10, figure(result.ratio))]
            y += BAR
        y += GAP
    axis = []
    for ratio in (10.0**decade for decade in DECADES):
        x, colour = x_of(ratio), "#444" if ratio == 1 else "#ddd"
        axis += [f'<path d="M{x:.0f} {TOP - 6}V{y}" stroke="{colour}"/>', text(x, TOP - 11, figure(ratio), "middle")]
    size = f'width="{x_of(10.0 ** DECADES[-1]) + 50:.0f}" height="{y + 6}"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12" fill="#222">'
    return "\n".join([opening, f'<rect {size} fill="#fff"/>', *axis, *marks, "</svg>\n"])
