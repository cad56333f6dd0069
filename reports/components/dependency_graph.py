"""A layered drawing of what rests on what, from the top down, with few crossings."""

import random
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import combinations, pairwise
from typing import NamedTuple

WIDTH, HEIGHT = 80, 28
"""A box, in pixels. Four of them fit across a phone."""

_GAP, _ROW, _TRIES = 8, 58, 30
_LEAN = WIDTH // 3
_ABBREVIATIONS = {"Theorem": "Thm", "Proposition": "Prop.", "Corollary": "Cor."}

Node = str | tuple[str, str, int]
"""A name, or where an edge passes through a layer."""


class Drawing(NamedTuple):
    """`places` are the boxes' centres, and `edges` SVG paths."""

    places: dict[str, tuple[int, int]]
    edges: list[str]
    width: int
    height: int
    crossings: int


def label(name: str) -> str:
    """A statement's name, short enough for its box.

    >>> label("Proposition 3"), label("Lemma 1")
    ('Prop. 3', 'Lemma 1')
    """
    return " ".join(_ABBREVIATIONS.get(word, word) for word in name.split())


def drawing(needs: Mapping[str, Sequence[str]]) -> Drawing:
    """Each name stands below all that it needs. An edge that a longer path implies is left out."""
    direct, level = _levels(needs)
    chains: list[list[Node]] = [
        [source, *((source, name, row) for row in range(level[source] + 1, level[name])), name]
        for name in needs
        for source in direct[name]
    ]
    rows: list[list[Node]] = [[name for name in needs if level[name] == row] for row in range(max(level.values()) + 1)]
    for node in (node for chain in chains for node in chain if isinstance(node, tuple)):
        rows[node[2]].append(node)
    links = [link for chain in chains for link in pairwise(chain)]
    rows = min((_untangled(rows, links, seed) for seed in range(_TRIES)), key=lambda found: _crossings(found, links))
    xs = _spread(rows, links)
    ys = {node: 2 + HEIGHT // 2 + _ROW * index for index, row in enumerate(rows) for node in row}
    edges = [_path([(xs[node], ys[node]) for node in chain]) for chain in chains]
    size = max(xs[node] + _room(node) // 2 for node in xs), _ROW * (len(rows) - 1) + HEIGHT + 4
    return Drawing({name: (xs[name], ys[name]) for name in needs}, edges, *size, _crossings(rows, links))


def _levels(needs: Mapping[str, Sequence[str]]) -> tuple[dict[str, list[str]], dict[str, int]]:
    @cache
    def beneath(name: str) -> frozenset[str]:
        return frozenset(needs[name]).union(*map(beneath, needs[name]))

    @cache
    def depth(name: str) -> int:
        return max((depth(other) + 1 for other in needs[name]), default=0)

    direct = {name: [d for d in deps if not any(d in beneath(other) for other in deps)] for name, deps in needs.items()}
    level = {name: depth(name) for name in needs}
    for name in sorted(needs, key=depth, reverse=True):  # each moves down to its first user, to keep edges short
        level[name] = min((level[user] - 1 for user in needs if name in direct[user]), default=level[name])
    return direct, level


def _crossings(rows: list[list[Node]], links: list[tuple[Node, Node]]) -> int:
    at = {node: (index, place) for index, row in enumerate(rows) for place, node in enumerate(row)}
    return sum(
        at[a][0] == at[c][0] and (at[a][1] - at[c][1]) * (at[b][1] - at[d][1]) < 0
        for (a, b), (c, d) in combinations(links, 2)
    )


def _neighbours(node: Node, links: list[tuple[Node, Node]], sides: Sequence[int] = (0, 1)) -> list[Node]:
    return [link[side] for side in sides for link in links if link[1 - side] == node]


def _untangled(rows: list[list[Node]], links: list[tuple[Node, Node]], seed: int) -> list[list[Node]]:
    """From a shuffled start, sort each layer by where its neighbours are, sweeping down and up."""
    shuffled = [random.Random(seed * 100 + index).sample(row, len(row)) for index, row in enumerate(rows)]
    at: dict[Node, float] = {node: place for row in shuffled for place, node in enumerate(row)}
    for side in (0, 1, 0, 1, 0):
        for row in shuffled[:: 1 - 2 * side]:
            near = {node: [at[other] for other in _neighbours(node, links, [side])] or [at[node]] for node in row}
            row.sort(key={node: sum(places) / len(places) for node, places in near.items()}.__getitem__)
            at |= {node: place for place, node in enumerate(row)}
    return shuffled


def _room(node: Node) -> int:
    return _GAP + WIDTH * isinstance(node, str)


def _spread(rows: list[list[Node]], links: list[tuple[Node, Node]]) -> dict[Node, int]:
    """Each node moves towards its neighbours, as far as its own layer lets it."""
    xs: dict[Node, float] = {node: 0 for row in rows for node in row}
    for row in (rows + rows[::-1]) * 12:
        near = [[xs[other] for other in _neighbours(node, links)] or [xs[node]] for node in row]
        rightward = [sum(places) / len(places) for places in near]
        leftward, gaps = rightward.copy(), [(_room(a) + _room(b)) / 2 for a, b in pairwise(row)]
        for index, gap in enumerate(gaps):
            rightward[index + 1] = max(rightward[index + 1], rightward[index] + gap)
            leftward[-2 - index] = min(leftward[-2 - index], leftward[-1 - index] - gaps[-1 - index])
        xs |= {node: (one + other) / 2 for node, one, other in zip(row, rightward, leftward, strict=True)}
    start = min(x - _room(node) / 2 for node, x in xs.items())
    return {node: round(x - start) for node, x in xs.items()}


def _path(points: list[tuple[int, int]]) -> str:
    """Straight through each layer, and curved between them. Its ends lean towards each other, to part the arrows."""

    def leaning(own: tuple[int, int], other: tuple[int, int]) -> tuple[int, int]:
        return own[0] + max(-_LEAN, min((other[0] - own[0]) // 4, _LEAN)), own[1]

    points = [leaning(points[0], points[1]), *points[1:-1], leaning(points[-1], points[-2])]
    half, steps = HEIGHT // 2, list[str]()
    for (x0, y0), (x1, y1) in pairwise(points):
        middle = (y0 + y1) // 2
        steps.append(f"{'L' if steps else 'M'}{x0},{y0 + half}C{x0},{middle} {x1},{middle - 6} {x1},{y1 - half}")
    return "".join(steps)
