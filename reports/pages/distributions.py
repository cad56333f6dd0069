"""The distributions page."""

from itertools import groupby

from matplotlib.figure import Figure

from reports.charts import theme
from reports.output.exports import latex_table
from reports.output.site import Site
from reports.wording.text import Record, short, slug

_PANELS = {
    "density": ("x / median", "density × median", "The density"),
    "hazard": ("x / median", "hazard rate × median", "The hazard rate. A dot marks L"),
    "bias": ("number of draws n", "n × bias / median", "n times the bias of the empirical median"),
}
_LAWS = {
    "law": "distribution",
    "L": "least hazard rate L",
    "median": "median",
    "b at the median": "b, for the median",
    "Assumption 1": "Assumption 1",
    "Assumption 2": "Assumption 2",
}
"""Each column's name in the CSV, and its label on the page."""

_CONSTANTS = {
    "dist": "distribution",
    "n": "n",
    "tau": "τ",
    "k": "k",
    "L": "L",
    "quantile": "τ-quantile",
    "mean": "mean of X(k)",
    "v_r": "vʳ",
    "v_l": "vˡ",
    "c_r": "cʳ",
    "b": "b",
    "b_upper": "upper bound on b",
}


def add_page(site: Site, page: str) -> None:
    found = site.results["distributions"]
    families = {}
    for family, group in groupby(found["laws"], lambda law: law["name"].partition("(")[0]):
        laws = list(group)
        families[family] = [
            site.figure(f"distributions-{slug(family)}-{panel}", _draw(laws, panel), f"{caption}.")
            for panel, (_, _, caption) in _PANELS.items()
        ]
    rows = [(law["name"], law["L"], law["median"], _b(law), law["first"], law["second"]) for law in found["laws"]]
    constants = [[_b(row) if key == "b" else row[key] for key in _CONSTANTS] for row in found["constants"]]
    shown = [[cell if isinstance(cell, str) else short(cell) for cell in row] for row in constants]
    labels = list(_CONSTANTS.values())
    site.page(
        page,
        "distributions.html",
        families=families,
        laws=site.table("distributions", list(_LAWS), rows, list(_LAWS.values())),
        constants=site.table("distributions-constants", list(_CONSTANTS), constants, labels),
        latex=site.download("constants.tex", latex_table(labels, shown)),
    )


def _b(record: Record) -> object:
    """Results stored without the mark made no promise about b, so they get it."""
    lower = record["b"] is not None and record.get("b_is_lower_estimate", True)
    return f"{short(record['b'], 6)} (lower estimate)" if lower else record["b"]


def _draw(laws: list[Record], panel: str) -> Figure:
    figure, axes = theme.canvas_with_key(len(laws), height=2.4, above=0.15)
    for index, law in enumerate(laws):
        median, style = law["median"], {**theme.look(index), "marker": "", "label": law["name"]}
        if panel == "bias":
            axes.plot(law["n"], [value / median for value in law["bias"]], linewidth=1, **style)
            continue
        axes.plot([x / median for x in law["x"]], [value * median for value in law[panel]], **style)
        if panel == "hazard" and law["L"]:
            axes.plot([0], [law["L"] * median], "o", color=style["color"], clip_on=False)
    axes.set(xlabel=_PANELS[panel][0], ylabel=_PANELS[panel][1])
    if panel == "hazard":
        axes.set_ylim(0, min(axes.get_ylim()[1], 8))
    if panel != "bias":
        axes.set_xlim(0, min(axes.get_xlim()[1], 5))
    theme.add_key(figure)
    return figure
