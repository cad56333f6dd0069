"""Errata in the terminal."""

from verify.cli.view import say, table
from verify.results.record import Json

_OF_A_REMARK = {"problem": "remark", "repair": "advice", "repaired": "its check"}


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
