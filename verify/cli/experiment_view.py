"""Bandit results in the terminal."""

from itertools import groupby

from verify.cli.view import say, short, table
from verify.results.record import Json


def show_arms(body: Json) -> None:
    say(f"K = {body['K']}, m = {body['m']}, tau = {body['tau']}, {body['estimator']} estimator", "bold")
    arms = body["arms"]
    if "samples" in arms[0]:
        header = (
            "arm",
            "samples",
            "quantile",
            f"{arms[0]['confidence']:.0%} interval",
            "best",
            "hazard",
            "L (estimate)",
        )
        rows = [
            (
                a["name"],
                a["samples"],
                short(a["quantile"], 6),
                _between(a, 6),
                "yes" * a["best"],
                a["hazard"],
                short(a["L_estimate"], 3),
            )
            for a in arms
        ]
        table(header, rows)
        say("Errors are measured against the file's own best arms, resampling each with replacement.")
    else:
        runs = [(arm, len(list(copies))) for arm, copies in groupby(arms)]
        laws = [(a["name"], count, short(a["quantile"], 6), short(a["gap"], 6), "yes" * a["best"]) for a, count in runs]
        table(("arm", "copies", "quantile", "gap", "best"), laws)
    say()


def show_notes(body: Json) -> None:
    for note in body["notes"]:
        say(f"note: {note}")


def show_bandit(body: Json) -> None:
    show_arms(body)
    rows = [
        (
            r["policy"],
            r["budget"],
            r["pulls"],
            f"{r['errors']}/{r['runs']}",
            short(r["error"]),
            _between(r, 3),
            _bound(r),
        )
        for r in body["results"]
    ]
    table(("policy", "budget", "pulls", "errors", "error", "interval", "Theorem 4"), rows)
    say()
    if body["H"] is None:
        say(f"H is not defined: {body['why_no_H']}")
    for name, place in body.get("attained", {}).items():
        gap = f"j = {place['j']}, gap {short(place['gap'], 6)}"
        say(f"{name} = {body[name]}, at arm {place['arm']} ({place['name']}), {gap}")
        if "general" in place:
            say(f"  max of {place['general']}; there {place['here']}")
    for theorem, budget in body.get("bites_at", {}).items():
        say(f"{theorem} is vacuous below a budget of {budget:,}")
    show_notes(body)


def show_plan(body: Json) -> None:
    show_arms(body)
    say(f"Budget for an error of at most {body['delta']}", "bold")
    rows = []
    for name, found in body["basis"].items():
        kind = "guarantee" if found["guarantee"] else "estimate"
        if "low" in found:
            kind += f", from {found['low']:,} to " + (f"{found['high']:,}" if found["high"] else "no limit")
        rows.append((name, found["budget"] and f"{found['budget']:,}", found["budget"] and kind, found["rests_on"]))
    table(("by", "budget", "kind", "rests on"), rows)
    say("A guarantee is for exactly that budget: rounding makes the error rise and fall a little with N.")
    if len(body["arguments"]) > 2:
        say()
        table(("argument", "by", "budget"), [list(row.values()) for row in body["arguments"]])
    show_notes(body)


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


def _between(record: Json, digits: int) -> str:
    return f"[{short(record['low'], digits)}, {short(record['high'], digits)}]"


def _bound(result: Json) -> str:
    return short(result["bound"], 6) + " (vacuous)" * bool(result["vacuous"])
