"""Many figures behind a row of menus. Each is shipped as data, and static/picker.js draws the one that is chosen.

The row of menus is a *picker*, and what one choice shows is a *view*. A page opened from a folder may not fetch a file,
but it may load a script. So the data are scripts: `curves/NAME.js` has the menus, and `curves/NAME.0.js`,
`curves/NAME.1.js`, ... have the views, a hundred to a file. Each calls `pickerData` with its own path and its JSON,
gzipped and in Base64, which needs no escaping in a script. The template picker.html holds the picker's HTML.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar
from urllib.parse import quote, urlencode

from reports.charts.chart import Chart
from reports.charts.styles import StyleName, for_script
from reports.output.results_file import packed
from reports.output.site import Site
from reports.records import Record

_VIEWS_PER_FILE = 100

T = TypeVar("T")

Choice = Mapping[str, str]
"""What is chosen in each menu, by the menu's name in the URL. A view leaves out the menus that do not apply to it."""


class Table(NamedTuple):
    """A table whose cells are text, exactly as they are shown and downloaded. The first of a row is its heading."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]


class Summary(NamedTuple):
    """A short table of conclusions, whose cells may be sentences."""

    title: str
    table: Table


class Fact(NamedTuple):
    """A line above a figure."""

    name: str
    value: str


@dataclass(frozen=True)
class View:
    """All that one choice shows. Its text is never taken for HTML."""

    choice: Choice
    chart: Chart
    """Its title should name the choice, and each labelled layer should have a `meaning` for the key beside it."""
    table: Table
    facts: Sequence[Fact] = ()
    command: str | None = None
    """A command that draws or computes the same in a terminal."""
    summary: Summary | None = None
    """A table between the figure and its own table. Give one to every view of a picker, or to none."""


class Picker(NamedTuple):
    """A picker that was added to a site, as the macro `body` of picker.html takes it."""

    name: str
    view_count: int
    has_summary: bool


class _KeyEntry(NamedTuple):
    """An entry of the key beside a figure. Many views have the same ones, so each is shipped once."""

    style: StyleName
    label: str
    meaning: str


def link_to(choice: Choice) -> str:
    """Return the address of a view, to follow the name of its page.

    >>> link_to({"dist": "gamma(2,1)", "n": "10"})
    '?dist=gamma(2,1)&n=10#picker'
    """
    return f"?{urlencode(choice, safe='(),', quote_via=quote, errors='replace')}#picker"


def add_picker(site: Site, name: str, menus: Mapping[str, str], views: Iterable[View], first: Choice) -> Picker | None:
    """Add the data of a page's picker to the site. None means that there is no view, and so no picker.

    `menus` has the label of each menu, in order: each offers only what fits those before it. `first` is the choice
    that is shown if the URL names none.
    """
    option_numbers: dict[str, dict[str, int]] = {menu: {} for menu in menus}
    key_numbers: dict[_KeyEntry, int] = {}
    choices: list[list[int]] = []  # for each view, the number of its option in each menu
    view_records: list[Record] = []
    for view in views:
        choices.append([_number_in(option_numbers[menu], view.choice.get(menu, "")) for menu in menus])
        view_records.append(_view_record(view, key_numbers))
    if not view_records:
        return None

    for number, start in enumerate(range(0, len(view_records), _VIEWS_PER_FILE)):
        _add_script(site, f"curves/{name}.{number}.js", view_records[start : start + _VIEWS_PER_FILE])
    index = {
        "menus": [
            {"name": menu, "label": label, "options": list(option_numbers[menu])} for menu, label in menus.items()
        ],
        "choices": choices,
        "first": dict(first),
        "viewsPerFile": _VIEWS_PER_FILE,
        "keys": [{"label": key.label, "meaning": key.meaning, "style": for_script(key.style)} for key in key_numbers],
    }
    _add_script(site, f"curves/{name}.js", index)
    return Picker(name, len(view_records), has_summary=view_records[0]["summary"] is not None)


def _view_record(view: View, key_numbers: dict[_KeyEntry, int]) -> Record:
    """Return a view as JSON. Each layer refers by number to its entry of the key, which is numbered here if new."""
    chart = view.chart
    summary = {"title": view.summary.title, **view.summary.table._asdict()} if view.summary else None
    layers = [
        {
            "key": _number_in(key_numbers, _KeyEntry(layer.style, layer.label, layer.meaning)),
            "rows": chart.placed(layer),
        }
        for layer in chart.layers
    ]
    return {
        "title": chart.title.splitlines(),
        "x": {"label": chart.x_label, "ticks": chart.x.placed_ticks()},
        "y": {"label": chart.full_y_label, "ticks": chart.y.placed_ticks(), "stretched": chart.y.kind == "stretched"},
        "layers": layers,
        "table": view.table._asdict(),
        "summary": summary,
        "facts": view.facts,
        "command": view.command,
    }


def _number_in(numbers: dict[T, int], item: T) -> int:
    """Return the item's number, and give it the next free one if it is new."""
    return numbers.setdefault(item, len(numbers))


def _add_script(site: Site, path: str, data: object) -> None:
    site.files[path] = f'pickerData({json.dumps(path)}, "{packed(data)}");\n'.encode()
