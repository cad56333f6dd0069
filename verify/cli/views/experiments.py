"""Bandit results in the terminal."""

from itertools import groupby

from verify.cli.views.terminal import say, short, table
from verify.results.record import Json


def show_separation(body: Json) -> None:
    for index, line in enumerate(body["separation"]["summary"] if "separation" in body else ()):
        say(line, "" if index else "bold")


def show_arms(body: Json) -> None:
    if "separation" in body:
        show_separation(body)
        say()
    say(f"K = {body['K']}, m = {body['m']}, tau = {body['tau']}, {body['estimator']} estimator", "bold")
    arms = body["arms"]
    if "separation" in body:
        columns = {
            "arm": [a["name"] for a in arms],
            "samples": [a["samples"] for a in arms],
            "missing": [a["missing"] for a in arms],
            "quantile": [short(a["quantile"], 6) for a in arms],
            "joint interval": [_joint_interval(a) for a in arms],
            "best": ["in doubt" if a["in_doubt"] else "yes" * a["best"] for a in arms],
            "hazard": [a["hazard"] for a in arms],
            "L (estimate)": [short(a["L_estimate"], 3) for a in arms],
        }
        shown = {name: cells for name, cells in columns.items() if any(cells)}
        table(tuple(shown), list(zip(*shown.values(), strict=True)))
    else:
        runs = [(arm, len(list(copies))) for arm, copies in groupby(arms)]
        laws = [(a["name"], count, short(a["quantile"], 6), short(a["gap"], 6), "yes" * a["best"]) for a, count in runs]
        table(("arm", "copies", "quantile", "gap", "best"), laws)
    say()


def show_notes(body: Json) -> None:
    for note in body.get("notes", ()):
        say(f"note: {note}", rest="  ")


def show_bandit(body: Json) -> None:
    show_arms(body)
    rows = [
        (
            r["policy"],
            r["budget"],
            r["pulls"],
            f"{r['errors']}/{r['runs']}",
            short(r["error"]) + (" (collapsed)" if r.get("collapsed") else " (approximate)" * r.get("approximate", 0)),
            _between(r, 3),
            _bound(r),
        )
        for r in body["results"]
    ]
    if rows and "separation" in body:
        say("Resampling the file. These errors are against its own best arms, and not those of the laws behind it.")
    if rows:
        table(("policy", "budget", "pulls", "errors", "error", "interval", "Theorem 4"), rows)
        _explain_rare(body["results"])
        say()
    if body["H"] is None:
        say(f"H is not defined: {body['why_no_H']}")
    for name, place in body.get("attained", {}).items():
        gap = f"j = {place['j']}, gap {short(place['gap'], 6)}"
        say(f"{name} = {body[name]}, at arm {place['arm']} ({place['name']}), {gap}")
        if "general" in place:
            say(f"max of {place['general']}; there {place['here']}", first="  ", rest="    ")
    for theorem, budget in body.get("bites_at", {}).items():
        say(f"{theorem} is vacuous below a budget of {budget:,}")
    show_notes(body)


def _explain_rare(results: list[Json]) -> None:
    if any(result.get("method") == "importance" for result in results):
        say("A rare error is estimated by importance sampling: runs are steered towards errors, and then weighted.")
    for result in (result for result in results if result.get("collapsed")):
        worth = f"{result['runs']:,} runs are worth {result['effective_runs']}"
        cause = f"The weights have collapsed for {result['policy']} at {result['budget']:,}: {worth}."
        say(f"{cause} Do not trust that error: raise --runs.", "bold red")


def show_plan(body: Json) -> None:
    show_arms(body)
    basis, heading = body["basis"], f"Budget for an error of at most {body['delta']}"
    if "population" in basis:
        say(f"{heading}, for the laws behind the file", "bold")
        _show_budgets({"population": basis["population"]}, "guarantee")
        say()
        say("For resampling the file itself. These say nothing of the laws behind it.", "bold")
        _show_budgets({name: basis[name] for name in ("exact", "simulated")}, "bound")
    else:
        say(heading, "bold")
        _show_budgets(basis, "guarantee")
    if any(row["argument"] == "crossing" for row in body["arguments"]):
        say()
        table(("argument", "by", "budget"), [list(row.values()) for row in body["arguments"]])
        say("Each of these is for exactly that budget.")
    show_notes(body)


def _show_budgets(basis: Json, proved: str) -> None:
    rows: list[tuple[str | None, ...]] = []
    for name, found in basis.items():
        kind = proved if found["guarantee"] else "estimate"
        if "low" in found:
            kind += f", from {found['low']:,} to " + (f"{found['high']:,}" if found["high"] else "no limit")
        if found["budget"]:
            safe_from = f"{found['safe_from']:,}" if found["safe_from"] else "unknown"
            rows.append((name, f"{found['budget']:,}", safe_from, kind, found["rests_on"]))
        else:
            rows.append((name, "none", None, None, found["rests_on"]))
    table(("by", "budget", "safe from", "kind", "rests on"), rows, prose="rests on")


def show_reproduction(body: Json) -> None:
    header = ("table", "arm", "law", "statistic", "published", "exact")
    table(header, [[row[key] for key in header] for row in body["tables"]])
    say()
    rows = []
    for (name, m, policy), group in groupby(body["points"], lambda p: (p["environment"], p["m"], p["policy"])):
        points = list(group)
        last, worst = points[-1], max(abs(point["z"]) for point in points)
        errors = [short(last[key], 3) for key in ("published", "error", "error_paper_estimator")]
        rows.append((name, m, policy, len(points), f"{worst:.1f}", last["budget"], *errors))
    table(("environment", "m", "policy", "points", "max |z|", "at N", "published", "ours", "paper's estimator"), rows)
    say()
    within = f"within {body['agreement']} standard errors of the published ones"
    say(f"{body['agreeing']} of {len(body['points'])} points are {within} (largest {body['largest_z']:.2f}).", "bold")
    show_notes(body)


def _joint_interval(arm: Json) -> str:
    low, high = arm["joint_low"], arm["joint_high"]
    return f"[{'-inf' if low is None else short(low, 6)}, {'inf' if high is None else short(high, 6)}]"


def _between(record: Json, digits: int) -> str:
    return f"[{short(record['low'], digits)}, {short(record['high'], digits)}]"


def _bound(result: Json) -> str:
    return short(result["bound"], 6) + " (vacuous)" * bool(result["vacuous"])
