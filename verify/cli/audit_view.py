"""Proofs and errata in the terminal."""

from verify.cli.view import say, table
from verify.results.record import Json

_OF_A_REMARK = {"problem": "remark", "repair": "advice", "repaired": "its check"}


def show_proofs(body: Json) -> None:
    rows = [(name, p["as_printed"], p["status"], ", ".join(p["depends_on"])) for name, p in body["proofs"].items()]
    table(("claim", "proof as printed", "best proof", "depends on"), rows)
    say()
    _show_what_is_checked(body)


def _show_what_is_checked(body: Json) -> None:
    say(
        "These rest on {steps} distinct steps. {in_words} only name a classical theorem, and are not checked.".format(
            **body["checked"]
        )
    )
    say("Nor does a machine check that the steps of a proof add up to its claim.")


def show_steps(body: Json) -> None:
    for name, proof in body["proofs"].items():
        if proof is None:
            say(f"{name} has no recorded proof.")
        for route in proof["routes"] if proof else ():
            mended = f" ({route['with_repairs']} once that is repaired)" * (route["with_repairs"] != route["status"])
            say(f"{name}, part {route['part']}, {route['kind']} proof: {route['status']}{mended}", "bold")
            for step in route["steps"]:
                witness = ", ".join(f"{key} = {value}" for key, value in (step.get("witness") or {}).items())
                how = f" [{witness or step['by']}]" if "by" in step else ""
                say(
                    f"  {step['status']:<12} "
                    f"{'uses ' * ('uses' in step)}{step['name']}{how}{': ' * ('text' in step)}{step.get('text', '')}"
                )
            say()
    _show_what_is_checked(body)


def show_errata(body: Json, in_full: bool) -> None:
    if not in_full:
        for title, remark in (("errata", False), ("remarks, which are not errors of the paper", True)):
            found = [e for e in body["errata"] if (e["kind"] == "remark") == remark]
            say(f"{len(found)} {title}", "bold")
            rows = [(e["id"], e["kind"], e["where"], "confirmed" if e["confirmed"] else "NOT CONFIRMED") for e in found]
            table(("id", "kind", "where", "recomputed"), rows)
            say()
        say("For the witness, the effect and the repair: python -m verify errata ERRATUM")
    for erratum in body["errata"] if in_full else ():
        say(f"{erratum['id']}: {erratum['kind']} in {erratum['where']}", "bold")
        for key in ("printed", "problem", "witness", "replay", "effect", "repair", "repaired"):
            value = erratum[key]
            if isinstance(value, dict):
                value = (
                    f"{'confirmed' if value['confirmed'] else 'NOT CONFIRMED'} ({value['evidence']}): {value['detail']}"
                )
            say(f"  {_OF_A_REMARK.get(key, key) if erratum['kind'] == 'remark' else key:<9} {value}")
        say()
