"""The layout of the graph of what rests on what."""

from reports.components.dependency_graph import drawing


def test_the_graph_has_only_the_crossings_that_it_must():
    assert drawing({"a": [], "b": [], "c": ["b"], "d": ["a"], "e": ["d", "c", "a"]}).crossings == 0
    layout = drawing({"a": [], "b": [], "c": ["a", "b"], "d": ["a", "b"]})
    assert layout.crossings == 1 and layout.places["a"].y < layout.places["c"].y and len(layout.edges) == 4
