"""Many figures behind a row of menus. Each is shipped as data, and static/picker.js draws the one that is chosen.

A page opened from a folder may not fetch a file, but it may load a script. So the data are scripts:
`curves/NAME.js` has the menus, and `curves/NAME.0.js`, `curves/NAME.1.js`, ... have the views, a hundred to a file.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar
from urllib.parse import quote, urlencode

from reports.charts.chart import Chart
from reports.charts.styles import for_script
from reports.output.results_file import packed
from reports.output.site import Site
from reports.wording.text import Record

_VIEWS_PER_FILE = 100

T = TypeVar("T")

Choice = Mapping[str, str]
"""What is chosen in each menu, by the menu's name in the URL. A view leaves out the menus that do not apply to it."""


class Table(NamedTuple):
    """Cells are text, exactly as they are shown and downloaded. The first of a row is its heading."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]


class Summary(NamedTuple):
    """A short table of conclusions, whose cells may be sentences."""

    title: str
    table: Table


@dataclass(frozen=True)
class View:
    """All that one choice shows. Its text is never taken for HTML.

    The chart's title should name the choice, and each labelled layer should have a `meaning`, which the key beside the
    figure gives. `facts` are pairs of a name and its value, shown above the figure. `command` draws or computes the
    same in a terminal. A `summary` stands between the figure and its table: give one to every view of a picker, or to
    none.
    """

    choice: Choice
    chart: Chart
    table: Table
    facts: Sequence[tuple[str, str]] = ()
    command: str | None = None
    summary: Summary | None = None


def link_to(choice: Choice) -> str:
    """The address of a view, to follow the name of its page.

    >>> link_to({"dist": "gamma(2,1)", "n": "10"})
    '?dist=gamma(2,1)&n=10#picker'
    """
    return f"?{urlencode(choice, safe='(),', quote_via=quote, errors='replace')}#picker"


def add_picker(site: Site, name: str, menus: Mapping[str, str], views: Iterable[View], first: Choice) -> Record | None:
    """Add the data of a page's picker, and return what the macros of picker.html need. None if there is no view.

    `menus` has the label of each menu, in order: each offers only what fits those before it. `first` is the choice
    that is shown if the URL names none.
    """
    options: dict[str, dict[str, int]] = {menu: {} for menu in menus}
    keys: dict[tuple[str, str, str], int] = {}
    choices: list[list[int]] = []
    records: list[Record] = []
    for view in views:
        choices.append([_number_in(options[menu], view.choice.get(menu, "")) for menu in menus])
        records.append(_record(view, keys))
    if not records:
        return None
    for number, start in enumerate(range(0, len(records), _VIEWS_PER_FILE)):
        _add_script(site, f"curves/{name}.{number}.js", records[start : start + _VIEWS_PER_FILE])
    index = {
        "menus": [{"name": menu, "label": label, "options": list(options[menu])} for menu, label in menus.items()],
        "choices": choices,
        "first": dict(first),
        "viewsPerFile": _VIEWS_PER_FILE,
        "keys": [{"label": label, "meaning": meaning, "style": for_script(style)} for style, label, meaning in keys],
    }
    _add_script(site, f"curves/{name}.js", index)
    return {"name": name, "count": len(choices), "has_summary": records[0]["summary"] is not None}


def _record(view: View, keys: dict[tuple[str, str, str], int]) -> Record:
    """A layer refers by number to its entry in `keys`, which all views share."""
    chart = view.chart
    layers = [
        {"key": _number_in(keys, (layer.style, layer.label, layer.meaning)), "rows": chart.placed(layer)}
        for layer in chart.layers
    ]
    return {
        "title": chart.title.splitlines(),
        "x": {"label": chart.x_label, "ticks": chart.x.placed_ticks()},
        "y": {"label": chart.full_y_label, "ticks": chart.y.placed_ticks(), "stretched": chart.y.kind == "stretched"},
        "layers": layers,
        "table": view.table._asdict(),
        "summary": view.summary and {"title": view.summary.title, **view.summary.table._asdict()},
        "facts": view.facts,
        "command": view.command,
    }


def _number_in(numbers: dict[T, int], item: T) -> int:
    """The item's number, which is the next free one if it is new."""
    return numbers.setdefault(item, len(numbers))


def _add_script(site: Site, path: str, data: object) -> None:
    site.files[path] = f'pickerData({json.dumps(path)}, "{packed(data)}");\n'.encode()
