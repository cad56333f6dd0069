"""The files of a site, collected in memory, and the Jinja environment in which its templates are filled.

A module of `reports.pages` is given a `Site`. It adds figures and downloads, and passes what those calls return to its
template. Nothing here writes to the disk: `reports.output.folder` writes the files.

Templates escape every value that is not marked as HTML, so a name from a user's file stays text. An undefined variable
is an error.
"""

import math
from collections.abc import Iterable, Sequence
from importlib.resources import files
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from reports.charts import theme
from reports.output import exports
from reports.records import Record
from reports.typesetting.markup import conditions, mathml
from reports.wording import glossary
from reports.wording.counts import counted, ranges_over
from reports.wording.looseness import UNITS, median_text, times
from reports.wording.sides import claimed, side_text
from reports.wording.text import greek, name_of, settings, short, slug
from reports.wording.verdicts import known_to_be_false, shown_verdict

Files = dict[str, bytes]
"""The content of each file, by its path relative to the site's folder."""

_TEMPLATES = Environment(
    loader=PackageLoader("reports"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters.update(
    {
        "claimed": claimed,
        "conditions": conditions,
        "counted": counted,
        "greek": greek,
        "mathml": mathml,
        "median": median_text,
        "name_of": name_of,
        "ranges_over": ranges_over,
        "settings": settings,
        "short": short,
        "shown_verdict": shown_verdict,
        "side_text": side_text,
        "slug": slug,
        "times": times,
    }
)
_TEMPLATES.globals.update(units=UNITS, glossary=glossary, known_to_be_false=known_to_be_false)


class SavedFigure(NamedTuple):
    """A figure that was added to a site, as the macro `figure` of macros.html takes it. Sizes are in CSS pixels."""

    path: str
    """The path of its SVG and its PDF, without the suffix."""
    caption: str
    width: int
    height: int
    least_width: int
    """The width below which its text would be too small, so that the page lets it scroll instead."""


class SavedTable(NamedTuple):
    """A table that was added to a site, as the macro `table` of macros.html takes it."""

    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    csv: str
    """The path of its download."""


def assets() -> Files:
    """Return the style sheets and the scripts, with the plotly.js that Plotly's Python package holds."""
    own = files("reports").joinpath("static").iterdir()
    plotly = files("plotly").joinpath("package_data", "plotly.min.js")
    return {f"assets/{item.name}": item.read_bytes() for item in (*own, plotly)}


class Site:
    """What every page needs to know of its site, and the `files` that have been added so far.

    `results` are the results that the site shows, with each claim as `reports.render.without_cases` leaves it. `menu`
    maps the file of each top-level page to its label, and `links` maps each claim's id to the file of its page. A
    `compact` site compresses the bulk of results.json, and zips its large downloads.
    """

    def __init__(self, results: Record, menu: dict[str, str], links: dict[str, str], compact: bool = False) -> None:
        self.results = results
        self.menu = menu
        self.links = links
        self.compact = compact
        self.files: Files = {}

    def page(self, name: str, template: str, **variables: object) -> None:
        """Add a page. Its template also gets `results`, `menu` and `links`, and the page's own name as `here`."""
        html = _TEMPLATES.get_template(template).render(
            results=self.results, menu=self.menu, links=self.links, here=name, **variables
        )
        self.files[name] = html.encode(errors="replace")

    def figure(self, name: str, figure: Figure, caption: str) -> SavedFigure:
        """Add a figure, as SVG and as PDF."""
        path = f"figures/{name}"
        saved = theme.saved(figure)
        for suffix, content in saved.items():
            self.files[f"{path}.{suffix}"] = content
        width, height = figure.get_size_inches() * theme.PIXELS_PER_INCH
        least_width = math.ceil(width * theme.least_scale(saved["svg"]))
        return SavedFigure(path, caption, round(width), round(height), least_width)

    def download(self, name: str, content: bytes) -> str:
        """Add a file to download, and return its path."""
        path = f"tables/{name}"
        self.files[path] = content
        return path

    def large_download(self, name: str, content: bytes) -> str:
        """Add a file to download, zipped if the site is compact, and return its path."""
        if self.compact:
            return self.download(f"{name}.zip", exports.zipped(name, content))
        return self.download(name, content)

    def table(
        self, name: str, header: Sequence[str], rows: Iterable[Sequence[object]], labels: Sequence[str] | None = None
    ) -> SavedTable:
        """Add a table as CSV.

        Programs read the CSV's `header`, so it stays the same. The page shows `labels` in its place, if there are any.
        """
        body = list(rows)
        csv = self.download(f"{name}.csv", exports.to_csv(header, body))
        return SavedTable(labels or header, body, csv)
