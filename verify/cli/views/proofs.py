"""Derivations, and the audit of printed proofs, in the terminal."""

from collections import Counter

from verify.cli.views.terminal import say, table
from verify.proofs.printing import LEGEND
from verify.results.record import Json

_ROUTE = {True: "the paper's", False: "another"}


def show_proofs(body: Json) -> None:
    rows = [
        (name, proof["standing"], _route(proof), proof["as_printed"], ", ".join(proof["depends_on"]))
        for name, proof in body["proofs"].items()
    ]
    table(("claim", "standing", "route", "proof as printed", "depends on"), rows, prose="depends on")
    say()
    counts = Counter(proof["standing"] for proof in body["proofs"].values() if proof["as_printed"])
    say(f"The paper's statements: {', '.join(f'{count} {standing}' for standing, count in counts.most_common())}.")
    say(f"The kernel has {len(body['rules'])} rules. For a derivation: python -m verify steps CLAIM")
    _show_export(body)


def _route(proof: Json) -> str | None:
    routes = {_ROUTE[one["follows_paper"]] for one in proof["derivations"] if "follows_paper" in one}
    return "partly the paper's" if len(routes) > 1 else next(iter(routes), None)


def show_steps(body: Json) -> None:
    shown = [one for proof in body["proofs"].values() for one in proof["derivations"]] + body["lemmas"]
    if any(one["lines"] for one in shown):
        say(LEGEND)
        say()
    for name, proof in body["proofs"].items():
        for derivation in proof["derivations"]:
            _show_derivation(f"{name}, part {derivation['name']}", derivation)
        _show_printed(name, [route for route in proof["routes"] if route["steps"][-1]["name"] != "derivation"])
    for lemma in body["lemmas"]:
        _show_derivation(f"“{lemma['name']}”", lemma)
    for title, key in (
        ("What the names mean", "definitions"),
        ("The lemmas cited above, each derived in turn (--lemmas shows how)", "cited"),
    ):
        if body[key]:
            say(title, "bold")
            for name, statement in body[key].items():
                _say_item(f"{name}: {statement}")
            say()
    used = {name for one in shown for name in one["rules"]}
    say("The rules that all this rests on, which are taken on trust", "bold")
    for rule in body["rules"]:
        if rule["name"] in used:
            _say_item(f"{rule['name']}: {rule['statement']} [{rule['source']}]")
    _show_export(body)


def _say_item(text: str) -> None:
    say(text, first="  ", rest="    ")


def _show_derivation(title: str, derivation: Json) -> None:
    say(f"{title}: {derivation['standing']}", "bold")
    if derivation.get("ranges"):
        _say_item(f"For: {', '.join(derivation['ranges'])}")
    if derivation["shows"]:
        _say_item(f"To show: {derivation['shows']}")
    for line in derivation["lines"]:
        indent = "│ " * line["depth"]
        say(line["formula"], first=f"  {line['number']:>3}. {indent}", rest=f"       {indent}  ")
        say(_reason(line), "dim", first=f"       {indent}    ")
    if derivation["standing"] == "cited":
        _say_item(f"It is not derived here. The kernel has it as the rule “{derivation['rules'][0]}”.")
    if "missing" in derivation:
        lead = "The link that is missing" if derivation["standing"] == "argued" else "It stops"
        _say_item(f"{lead}: {derivation['missing']}.")
    if "route" in derivation:
        _say_item(f"This is {'' if derivation['follows_paper'] else 'not '}the paper's route: {derivation['route']}.")
    say()


def _reason(line: Json) -> str:
    if line["kind"] in ("given", "suppose"):
        return {"given": "given", "suppose": "supposed, for the lines marked │"}[line["kind"]]
    by = f"the {line['kind']} “{line['by']}”" if line["kind"] in ("rule", "lemma") else line["by"]
    at = " with " + ", ".join(f"{name} := {value}" for name, value in line["at"].items()) if line["at"] else ""
    return f"by {by}{at}" + f", from {', '.join(map(str, line['uses']))}" * bool(line["uses"])


def _show_printed(name: str, routes: list[Json]) -> None:
    for route in routes:
        mended = f" ({route['with_repairs']} once that is repaired)" * (route["with_repairs"] != route["status"])
        whose = "printed proof" if route["kind"] == "printed" else "our argument in words"
        say(f"{name}, part {route['part']}, {whose}: {route['status']}{mended}", "bold")
        for step in route["steps"]:
            witness = ", ".join(f"{key} = {value}" for key, value in (step.get("witness") or {}).items())
            how = f" [{witness or step['by']}]" if "by" in step else ""
            say(
                f"{'uses ' * ('uses' in step)}{step['name']}{how}{': ' * ('text' in step)}{step.get('text', '')}",
                first=f"  {step['status']:<12} ",
                rest=" " * 15,
            )
        say()


def _show_export(body: Json) -> None:
    if exported := body["export"]:
        say(
            "Wrote {obligations} obligations to {folder}. {sympy_alone} derivatives rest on SymPy alone.".format(
                **exported
            )
        )
