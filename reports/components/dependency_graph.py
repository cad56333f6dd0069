"""Lay out the graph of which statement rests on which, from the top down, for the template index_graph.html.

The method is Sugiyama's layered drawing of a directed acyclic graph:

1. Drop each edge that a longer path implies (the transitive reduction), and put each statement in a layer below all
   that it needs.
2. Give an edge that spans several layers a dummy node in each layer between, so that every link joins adjacent layers.
3. Order each layer by the barycentre heuristic, from several seeded shuffles, and keep the order with fewest crossings.
4. Move each node sideways towards its neighbours, and draw the edges as curves.

Lengths are in pixels. The constants affect only how the drawing looks, and the same graph always gives the same one.
"""

import random
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import combinations, pairwise
from typing import NamedTuple

BOX_WIDTH = 80
"""Four boxes fit across a phone."""

BOX_HEIGHT = 28
_GAP = 8
"""The least room between two nodes of a layer."""

_LAYER_SPACING = 58
_MARGIN = 2
"""The room above the first layer and below the last."""

_FURTHEST_FROM_CENTRE = BOX_WIDTH // 3
"""How far from the middle of a box an edge may meet it."""

_SHUFFLES = 30
_SWEEPS_ARE_DOWNWARD = (True, False, True, False, True)
_PLACEMENT_ROUNDS = 12
_ABBREVIATIONS = {"Theorem": "Thm", "Proposition": "Prop.", "Corollary": "Cor."}

Needs = Mapping[str, Sequence[str]]
"""For each statement, by name, the statements that its proof uses."""


class _Dummy(NamedTuple):
    """Where the edge from `source` down to `target` passes through a layer."""

    source: str
    target: str
    layer: int


_Node = str | _Dummy
_Layers = list[list[_Node]]
"""The nodes of each layer from left to right, with the top layer first."""


class _Link(NamedTuple):
    """The part of an edge between two adjacent layers."""

    upper: _Node
    lower: _Node


class Point(NamedTuple):
    x: int
    y: int


class Drawing(NamedTuple):
    places: dict[str, Point]
    """The centre of each statement's box."""
    edges: list[str]
    """Each edge, as the `d` attribute of an SVG path."""
    width: int
    height: int
    crossings: int


def label(name: str) -> str:
    """Shorten a statement's name to fit its box.

    >>> label("Proposition 3"), label("Lemma 1")
    ('Prop. 3', 'Lemma 1')
    """
    return " ".join(_ABBREVIATIONS.get(word, word) for word in name.split())


def drawing(needs: Needs) -> Drawing:
    """Lay out the statements, each below all that it needs.

    `needs` must not be empty or have a cycle, and each statement that is needed must itself be one of its keys.
    """
    direct_needs = _transitive_reduction(needs)
    layer_of = _assign_layers(needs, direct_needs)
    chains = [_chain(source, target, layer_of) for target in needs for source in direct_needs[target]]
    links = [_Link(upper, lower) for chain in chains for upper, lower in pairwise(chain)]

    unordered = _nodes_by_layer(layer_of, chains)
    orders = (_barycentre_order(unordered, links, seed) for seed in range(_SHUFFLES))
    layers = min(orders, key=lambda order: _crossings(order, links))

    xs = _horizontal_positions(layers, links)
    centres = {
        node: Point(xs[node], _MARGIN + BOX_HEIGHT // 2 + _LAYER_SPACING * index)
        for index, layer in enumerate(layers)
        for node in layer
    }
    return Drawing(
        places={name: centres[name] for name in needs},
        edges=[_svg_path([centres[node] for node in chain]) for chain in chains],
        width=max(x + _width_with_gap(node) // 2 for node, x in xs.items()),
        height=_LAYER_SPACING * (len(layers) - 1) + BOX_HEIGHT + 2 * _MARGIN,
        crossings=_crossings(layers, links),
    )


def _transitive_reduction(needs: Needs) -> Needs:
    """Keep only those needs of a statement that none of its other needs already rests on."""

    @cache
    def ancestors(name: str) -> frozenset[str]:
        return frozenset(needs[name]).union(*map(ancestors, needs[name]))

    def is_implied(needed: str, name: str) -> bool:
        return any(needed in ancestors(other) for other in needs[name])

    return {name: [needed for needed in needs[name] if not is_implied(needed, name)] for name in needs}


def _assign_layers(needs: Needs, direct_needs: Needs) -> dict[str, int]:
    """Number the layers from the top, by longest paths. Then move each statement to just above its highest user."""

    @cache
    def depth(name: str) -> int:
        return max((depth(needed) + 1 for needed in needs[name]), default=0)

    layer_of = {name: depth(name) for name in needs}
    for name in sorted(needs, key=depth, reverse=True):
        layers_of_users = [layer_of[user] for user in needs if name in direct_needs[user]]
        if layers_of_users:
            layer_of[name] = min(layers_of_users) - 1
    return layer_of


def _chain(source: str, target: str, layer_of: Mapping[str, int]) -> list[_Node]:
    """Return the nodes through which an edge passes, one in each layer."""
    layers_between = range(layer_of[source] + 1, layer_of[target])
    return [source, *(_Dummy(source, target, layer) for layer in layers_between), target]


def _nodes_by_layer(layer_of: Mapping[str, int], chains: list[list[_Node]]) -> _Layers:
    layers: _Layers = [[] for _ in range(max(layer_of.values()) + 1)]
    for name, layer in layer_of.items():
        layers[layer].append(name)
    for chain in chains:
        for node in chain:
            if isinstance(node, _Dummy):
                layers[node.layer].append(node)
    return layers


def _crossings(layers: _Layers, links: list[_Link]) -> int:
    """Count the pairs of links that cross: they join the same two layers, and their ends are in opposite orders."""
    layer_of = {node: index for index, layer in enumerate(layers) for node in layer}
    position = {node: index for layer in layers for index, node in enumerate(layer)}
    count = 0
    for first, second in combinations(links, 2):
        if layer_of[first.upper] == layer_of[second.upper]:
            offset_above = position[first.upper] - position[second.upper]
            offset_below = position[first.lower] - position[second.lower]
            if offset_above * offset_below < 0:
                count += 1
    return count


def _neighbours_above(node: _Node, links: list[_Link]) -> list[_Node]:
    return [link.upper for link in links if link.lower == node]


def _neighbours_below(node: _Node, links: list[_Link]) -> list[_Node]:
    return [link.lower for link in links if link.upper == node]


def _barycentre(node: _Node, neighbours: list[_Node], position: Mapping[_Node, float]) -> float:
    """Return the mean position of a node's neighbours, or its own position if it has none."""
    positions = [position[neighbour] for neighbour in neighbours] or [position[node]]
    return sum(positions) / len(positions)


def _barycentre_order(unordered: _Layers, links: list[_Link], seed: int) -> _Layers:
    """From a shuffled start, sweep down and up, sorting each layer by its neighbours in the layer just passed."""
    layers = [random.Random(seed * 100 + index).sample(layer, len(layer)) for index, layer in enumerate(unordered)]
    position: dict[_Node, float] = {node: index for layer in layers for index, node in enumerate(layer)}
    for is_downward in _SWEEPS_ARE_DOWNWARD:
        neighbours = _neighbours_above if is_downward else _neighbours_below
        for layer in layers if is_downward else layers[::-1]:
            barycentres = {node: _barycentre(node, neighbours(node, links), position) for node in layer}
            layer.sort(key=barycentres.__getitem__)
            position.update((node, index) for index, node in enumerate(layer))
    return layers


def _width_with_gap(node: _Node) -> int:
    return _GAP if isinstance(node, _Dummy) else _GAP + BOX_WIDTH


def _horizontal_positions(layers: _Layers, links: list[_Link]) -> dict[_Node, int]:
    """Give each node an x, by moving it again and again towards its neighbours, as far as its own layer lets it."""
    xs: dict[_Node, float] = {node: 0 for layer in layers for node in layer}
    for _ in range(_PLACEMENT_ROUNDS):
        for layer in layers + layers[::-1]:
            wanted = [
                _barycentre(node, _neighbours_above(node, links) + _neighbours_below(node, links), xs) for node in layer
            ]
            xs.update(zip(layer, _without_overlaps(layer, wanted), strict=True))
    left_edge = min(x - _width_with_gap(node) / 2 for node, x in xs.items())
    return {node: round(x - left_edge) for node, x in xs.items()}


def _without_overlaps(layer: list[_Node], wanted: list[float]) -> list[float]:
    """Return positions near the wanted ones at which the nodes keep their order and do not overlap.

    Pushing nodes only to the right gives one such placement, and pushing them only to the left another. The constraints
    are linear, so the mean of the two meets them too, and it leans neither way.
    """
    least_distances = [(_width_with_gap(left) + _width_with_gap(right)) / 2 for left, right in pairwise(layer)]
    pushed_right = wanted.copy()
    for index, distance in enumerate(least_distances):
        pushed_right[index + 1] = max(pushed_right[index + 1], pushed_right[index] + distance)
    pushed_left = wanted.copy()
    for index, distance in reversed(list(enumerate(least_distances))):
        pushed_left[index] = min(pushed_left[index], pushed_left[index + 1] - distance)
    return [(right + left) / 2 for right, left in zip(pushed_right, pushed_left, strict=True)]


def _svg_path(centres: list[Point]) -> str:
    """Draw an edge through the centres of its nodes: straight through each layer, and as a cubic curve between two."""
    start = _moved_towards(centres[0], centres[1])
    end = _moved_towards(centres[-1], centres[-2])
    commands: list[str] = []
    for upper, lower in pairwise([start, *centres[1:-1], end]):
        line_or_move = "L" if commands else "M"
        middle = (upper.y + lower.y) // 2
        commands.append(f"{line_or_move}{upper.x},{upper.y + BOX_HEIGHT // 2}")
        # The second control point is a little higher, so that the curve is straighter under its arrowhead.
        commands.append(f"C{upper.x},{middle} {lower.x},{middle - 6} {lower.x},{lower.y - BOX_HEIGHT // 2}")
    return "".join(commands)


def _moved_towards(end: Point, neighbour: Point) -> Point:
    """Move the end of an edge sideways towards where the edge goes, so that the arrows at one box stay apart."""
    shift = (neighbour.x - end.x) // 4
    return Point(end.x + max(-_FURTHEST_FROM_CENTRE, min(shift, _FURTHEST_FROM_CENTRE)), end.y)
