"""A user's own rewards: their page, and the first screen of the front page."""

from itertools import groupby

from matplotlib.figure import Figure

from reports.charts import theme
from reports.output.site import Site
from reports.pages.arms import Arm, Arms, Intervals
from reports.pages.next_step import next_step
from reports.wording.counts import FALSE_ALARM
from reports.wording.text import Record

_FIRST_ROWS, _FIRST_TALL_ROWS = 6, 4
"""So many arms fit on the first screen of a phone, with short names and with long ones."""

_MOST_DRAWN = 40
_RESULT = ("policy", "budget", "pulls", "runs", "error", "low", "high")
_POLICIES = {
    "q-sar": "the paper's algorithm. Each phase samples the arms still in play, then accepts the best or rejects the "
    "worst",
    "q-sr": "each phase samples the arms still in play, then rejects the worst",
    "q-be": "each phase adds one batch of samples to every arm still in play, then rejects the worst",
    "q-uniform": "samples every arm equally",
    "sar": "like Q-SAR, but it ranks the arms by their means",
    "sr": "like Q-SR, but it ranks the arms by their means",
}


def add_page(site: Site, page: str) -> None:
    found = site.results["bandit"]
    arms = Arms(found)
    own = _summary(site, arms, _MOST_DRAWN)
    header = ("arm", "samples", "quantile", "low", "high", "best", "hazard", "L (estimate)", "missing", "position")
    rows = map(_csv_row, arms.ranked)
    results, errors = found["results"], None
    if results:
        caption = "How often each policy picks the wrong arms when it resamples the file. Bands are intervals."
        errors = site.figure("bandit-errors", _errors(results), caption)
    site.page(
        page,
        "bandit.html",
        own=own,
        picture=site.figure("bandit-arms", own["intervals"].figure(), "")["path"],
        arms_csv=site.table("bandit-arms", header, rows)["csv"],
        errors=errors,
        false_alarm=FALSE_ALARM,
        errors_csv=site.table("bandit", _RESULT, ([result[key] for key in _RESULT] for result in results))["csv"],
        policies={result["policy"]: _POLICIES.get(result["policy"], "") for result in results},
    )


def first_screen(site: Site) -> Record | None:
    """What the macro `first_screen` of own_data.html shows. None if the site has no rewards of a user's."""
    if not site.results.get("bandit"):
        return None
    arms = Arms(site.results["bandit"])
    takes_two_lines = any(arm.has_long_label for arm in arms.around_boundary(_FIRST_ROWS))
    return _summary(site, arms, _FIRST_TALL_ROWS if takes_two_lines else _FIRST_ROWS)


def _csv_row(arm: Arm) -> list[object]:
    record = arm.record
    estimates = [record["name"], record["samples"], record["quantile"], arm.low, arm.high, _is_best(record)]
    return [*estimates, record["hazard"], record["L_estimate"], record.get("missing", 0), arm.standing]


def _is_best(arm: Record) -> str:
    if arm.get("in_doubt"):
        return "in doubt"
    return "yes" if arm["best"] else ""


def _summary(site: Site, arms: Arms, most_drawn: int) -> Record:
    step = next_step(arms, site.results["inputs"])
    return {"found": arms.found, "arms": arms, "intervals": Intervals(arms, most_drawn), "next": step}


def _errors(results: list[Record]) -> Figure:
    figure, axes = theme.canvas(3.8, 3.0, above=0.15)
    for index, (policy, group) in enumerate(groupby(results, lambda result: result["policy"])):
        budgets, errors, lows, highs = zip(
            *sorted((r["budget"], r["error"], r["low"], r["high"]) for r in group), strict=True
        )
        axes.fill_between(budgets, lows, highs, color=theme.look(index)["color"], alpha=0.15, linewidth=0)
        axes.semilogx(budgets, errors, label=policy.upper(), **theme.look(index))
    axes.set(xlabel="budget N (samples in all)", ylabel="share of runs that err", ylim=(0, None))
    theme.plain_log_ticks(axes.xaxis, (1, 3))
    axes.legend(fontsize=9)
    return figure
