"""A user's own rewards."""

from itertools import groupby

from matplotlib.figure import Figure

from reports import plots
from reports.site import Site
from reports.text import Record

_MOST_DRAWN = 40
_RESULT = ("policy", "budget", "pulls", "runs", "error", "low", "high")


def add_page(site: Site, page: str) -> None:
    found = site.results["bandit"]
    header = ("arm", "samples", "quantile", "low", "high", "best", "hazard", "L (estimate)", "missing")
    arms = [
        (
            a["name"],
            a["samples"],
            a["quantile"],
            *_ends(a),
            _standing(a),
            a["hazard"],
            a["L_estimate"],
            a.get("missing", 0),
        )
        for a in found["arms"]
    ]
    caption = "Each arm's quantile with its interval, dotted where that is unbounded. Stars mark the file's best arms."
    figures = [site.figure("bandit-arms", _arms(found), caption)]
    if found["results"]:
        caption = "Each policy's error on resampling the file, with its interval."
        figures.append(site.figure("bandit-errors", _errors(found["results"]), caption))
    results = site.table("bandit", _RESULT, ([result[key] for key in _RESULT] for result in found["results"]))
    site.page(
        page, "bandit.html", found=found, plots=figures, arms=site.table("bandit-arms", header, arms), errors=results
    )


def first_screen(site: Site) -> Record | None:
    """What the macro `first_screen` of own_data.html shows. None if the site has no rewards of a user's."""
    found = site.results.get("bandit")
    return {"found": found} if found else None


def _ends(arm: Record) -> list[float | None]:
    """The joint interval. A stored result may have only the arm's own."""
    return [arm.get(f"joint_{end}", arm[end]) for end in ("low", "high")]


def _standing(arm: Record) -> str:
    return "in doubt" if arm.get("in_doubt") else "yes" if arm["best"] else ""


def _arms(found: Record) -> Figure:
    arms = sorted(found["arms"], key=lambda arm: arm["quantile"], reverse=not found["minimize"])[:_MOST_DRAWN][::-1]
    figure, axes = plots.canvas(4.4, max(3.2, 0.2 * len(arms) + 1))
    figure.subplots_adjust(left=0.33)
    for index, arm in enumerate(arms):
        ends = [arm["quartiles"][far] if end is None else end for end, far in zip(_ends(arm), (0, -1), strict=True)]
        axes.plot(ends, [index, index], ":" if None in _ends(arm) else "-", color=plots.COLOURS[0])
        axes.plot(
            arm["quantile"],
            index,
            "*" if arm["best"] else "o",
            color=plots.COLOURS[arm["best"]],
            markersize=10 if arm["best"] else 4,
        )
    axes.set_yticks(range(len(arms)), ["".join(filter(str.isprintable, arm["name"]))[:20] for arm in arms])
    axes.set(xlabel=f"{found['tau']}-quantile")
    return figure


def _errors(results: list[Record]) -> Figure:
    figure, axes = plots.canvas()
    for index, (policy, group) in enumerate(groupby(results, lambda result: result["policy"])):
        budgets, errors, lows, highs = zip(
            *sorted((r["budget"], r["error"], r["low"], r["high"]) for r in group), strict=True
        )
        axes.fill_between(budgets, lows, highs, color=plots.look(index)["color"], alpha=0.15, linewidth=0)
        axes.semilogx(budgets, errors, label=policy.upper(), **plots.look(index))
    axes.set(xlabel="budget N", ylabel="error on resampling", ylim=(0, None))
    plots.plain_log_ticks(axes.xaxis, (1, 3))
    axes.legend()
    return figure
