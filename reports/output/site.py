"""The files of a site, collected in memory."""

import math
from collections.abc import Iterable, Sequence
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from reports.charts import theme
from reports.output import exports
from reports.wording import counts, glossary, looseness, sides, text, verdicts
from reports.wording.text import Record

_TEMPLATES = Environment(
    loader=PackageLoader("reports"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_FILTERS = ("short", "settings", "mathml", "conditions", "greek", "name_of", "slug")
_TEMPLATES.filters.update({name: getattr(text, name) for name in _FILTERS})
_TEMPLATES.filters.update({name: getattr(looseness, name) for name in ("times", "median", "in_brief")})
_TEMPLATES.filters["shown_verdict"] = verdicts.shown_verdict
_TEMPLATES.filters.update({"side_text": sides.side_text, "claimed": sides.claimed})
_TEMPLATES.filters.update({"counted": counts.counted, "ranges_over": counts.ranges_over})
_TEMPLATES.globals.update(units=looseness.UNITS, glossary=glossary, known_to_be_false=verdicts.known_to_be_false)
_TEMPLATES.policies["json.dumps_kwargs"] = {
    "separators": (",", ":"),
    "allow_nan": False,
    "ensure_ascii": False,
    "sort_keys": False,
}


def assets() -> dict[str, bytes]:
    """The style sheets and the scripts, with the plotly.js that Plotly's Python package holds."""
    own = files("reports").joinpath("static").iterdir()
    plotly = files("plotly").joinpath("package_data", "plotly.min.js")
    return {f"assets/{item.name}": item.read_bytes() for item in (*own, plotly)}


class Site:
    """`menu` maps each top-level page to its label, and `links` each claim to its page.

    A `compact` site packs its cases.
    """

    def __init__(self, results: Record, menu: dict[str, str], links: dict[str, str], compact: bool = False) -> None:
        self.results, self.menu, self.links, self.compact = results, menu, links, compact
        self.files: dict[str, bytes] = {}

    def page(self, name: str, template: str, **context: Any) -> None:
        shared = {"results": self.results, "menu": self.menu, "links": self.links, "here": name}
        self.files[name] = _TEMPLATES.get_template(template).render(**shared, **context).encode(errors="replace")

    def figure(self, name: str, figure: Figure, caption: str) -> Record:
        """Add a figure, and return what the `figures` macro needs to show it."""
        saved = theme.saved(figure)
        for kind, content in saved.items():
            self.files[f"figures/{name}.{kind}"] = content
        width, height = figure.get_size_inches()
        return {
            "path": f"figures/{name}",
            "caption": caption,
            "width": round(width * 96),
            "height": round(height * 96),
            "least_width": math.ceil(width * 96 * theme.least_scale(saved["svg"])),
        }

    def download(self, name: str, content: bytes) -> str:
        """Add a file, and return its path."""
        self.files[f"tables/{name}"] = content
        return f"tables/{name}"

    def large_download(self, name: str, content: bytes) -> str:
        """The same, zipped if the site is compact."""
        return (
            self.download(f"{name}.zip", exports.zipped(name, content))
            if self.compact
            else self.download(name, content)
        )

    def table(
        self, name: str, header: Sequence[str], rows: Iterable[Sequence[Any]], labels: Sequence[str] | None = None
    ) -> Record:
        """Add a table as CSV, and return what the `table` macro needs to show it.

        Programs read the CSV's `header`, so it stays the same. The page shows `labels` in its place, if there are any.
        """
        body = list(rows)
        return {
            "header": labels or header,
            "rows": body,
            "csv": self.download(f"{name}.csv", exports.to_csv(header, body)),
        }
