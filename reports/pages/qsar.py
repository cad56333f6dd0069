"""Q-SAR's error against its bounds, from small budgets to where they bite."""

from matplotlib.figure import Figure

from reports import plots
from reports.site import Site
from reports.text import Record, log10

_FLOOR = -8
_BOUNDS = {
    "theorem4": "Theorem 4",
    "theorem8": "Theorem 8",
    "union": "union bound, exact tails",
    "midpoint": "our midpoint bound",
}


def add_page(site: Site, page: str) -> None:
    found = site.results["qsar"]
    figures = [
        site.figure(
            f"qsar-{index}",
            _draw(curve),
            f"{curve['title']}. Theorem 4 is vacuous below N = {curve['bites_at']['theorem4']:,}.",
        )
        for index, curve in enumerate(found["curves"], start=1)
    ]
    keys = ("budget", "error", "low", "high", *_BOUNDS)
    points = [[curve["title"], *(point[key] for key in keys)] for curve in found["curves"] for point in curve["points"]]
    basis = found["plan"]["basis"]
    budgets = [
        (name, row["budget"], "guarantee" if row["guarantee"] else "estimate", row["rests_on"])
        for name, row in basis.items()
    ]
    site.page(
        page,
        "qsar.html",
        plots=figures,
        plan=found["plan"],
        budgets=site.table("qsar-budgets", ("by", "budget", "kind", "rests on"), budgets),
        csv=site.table("qsar", ("environment", *keys), points)["csv"],
    )


def _draw(curve: Record) -> Figure:
    figure, axes = plots.canvas(5.0, 4.0)
    figure.subplots_adjust(bottom=0.27, top=0.92)
    points = curve["points"]

    def logs(key: str, chosen: list[Record]) -> list[float]:
        return [max(-100.0 if (value := log10(point[key])) is None else value, -100) for point in chosen]

    for index, (key, label) in enumerate(_BOUNDS.items(), start=1):
        axes.plot(logs("budget", points), logs(key, points), label=label, **{**plots.look(index), "marker": ""})
    seen = [point for point in points if point["error"]]
    axes.fill_between(
        logs("budget", seen), logs("low", seen), logs("high", seen), color=plots.COLOURS[0], alpha=0.2, linewidth=0
    )
    axes.plot(logs("budget", seen), logs("error", seen), label="simulated error", **plots.look(0))
    axes.axhspan(0, 4, color="0.5", alpha=0.12, linewidth=0, label="vacuous")
    axes.set(title=curve["title"], xlabel="budget N", ylabel="probability of error", ylim=(_FLOOR, 4))
    plots.powers_of_ten(axes.xaxis)
    plots.powers_of_ten(axes.yaxis)
    figure.legend(loc="lower center", ncols=2)
    return figure
