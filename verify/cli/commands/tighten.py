"""The command that finds a claim's best constant."""

from collections.abc import Iterator
from typing import Any

import click

from bounds.errors import InputError
from verify.cli.commands.audit import effort_option
from verify.cli.commands.inline_claim import claim_options, claims_given
from verify.cli.common import emit, given, json_option, running, sampling_options

_LARGE_N = 1000


@click.command("tighten")
@claim_options
@effort_option
@click.option("--trials", metavar="T", help="Simulations of each witness (default 10000; 0: none).")
@sampling_options
@json_option
def tighten_command(as_json: bool, **options: Any) -> int:
    """Find the best value of the `constant` of each of your claims that has one."""
    rest = given(options)
    if not (claims := [claim for claim in claims_given(rest) if claim.constant]):
        raise InputError('no claim names a constant: add the key constant = "c", or --constant c, for a symbol c in it')
    from verify.api.best_constants import tighten

    with running(options) as runner:
        found = [
            tighten(claim, runner=runner, **{key: rest[key] for key in rest.keys() & options.keys()})
            for claim in claims
        ]
    emit({"constants": found}, options, as_json, _show)
    records = [
        each["witness"].get(key) for each in found if each["witness"] for key in ("simulated", "simulated_bound")
    ]
    if any(record and not record["agrees"] for record in records):
        return 4
    return 0 if any(each["points"] for each in found) else 3


def _show(body: dict[str, Any]) -> None:
    from verify.cli.views.cases import show_witness
    from verify.cli.views.terminal import say, short, table
    from verify.cli.views.verdicts import show_time_limits

    found = body["constants"]
    rows = [
        (
            *(each[key] for key in ("id", "constant")),
            short(each["stated"]),
            _in_full(each["supported_at"]),
            _in_full(each["refuted_at"]),
            each["gap"] and f"{each['gap']:.1%}",
            each["stronger"],
            "yes" if each["proved"] else "no",
        )
        for each in found
    ]
    table(("claim", "constant", "stated", "supported at", "refuted at", "gap", "stronger if", "proved"), rows)
    say()
    say("supported at: the strongest value that survived the search; that alone is not a proof")
    say("refuted at: the nearest value with a certified counterexample")
    say("gap: to the worst law found, unless the claim is proved at the supported value")
    for each in found:
        say()
        say(each["id"], "bold")
        for sentence in _sentences(each):
            say(sentence)
        show_time_limits(each)
        if each["witness"]:
            show_witness(each["witness"], each["relation"])


def _in_full(value: Any) -> str:
    """A value that was tried. Rounded, it could be one at which the claim has the other outcome."""
    from verify.cli.views.terminal import short
    from verify.results.figures import DOUBLE_DIGITS

    return short(value, DOUBLE_DIGITS)


def _sentences(result: dict[str, Any]) -> Iterator[str]:
    """What was tried, and how far the two values in the table can be trusted."""
    if not result["points"]:
        yield "No point could be checked: run check on it to see why."
    else:
        sizes = f", with n up to {result['largest_n']:.3g}" if result["largest_n"] else ""
        yield f"The searches tried {result['points']:,} points{sizes}. --effort tries more."
        if result["refuted_at"] is None:
            yield "No value that was tried was refuted."
        if result["supported_at"] is None:
            yield "No value survived two searches. A value at which the bound is vacuous does not count."
    if result["doubted_at"] is not None:
        value = f"{result['constant']} = {_in_full(result['doubted_at'])}"
        yield f"Floating point shows a violation at {value}, which could not be certified."
    if result.get("is_out_of_work"):
        yield "The limit of work ended the search: raise --effort to go on."
    if result["supported_at"] is not None:
        yield _standing(result)
    if _is_witness_among_the_largest(result) and not result["proved"]:
        yield (
            "The counterexample has about the largest n that was tried. "
            "If the claim covers larger samples, they may need a weaker value."
        )


def _is_witness_among_the_largest(result: dict[str, Any]) -> bool:
    """A witness is shrunk to the least n that will do, so a large one shows that the constant still depends on n."""
    n = float(result["witness"]["params"].get("n", 0)) if result["witness"] else 0
    return n >= _LARGE_N and n >= result["largest_n"] / 2


def _standing(result: dict[str, Any]) -> str:
    """What is known of the claim at the value that is supported."""
    value = f"{result['constant']} = {_in_full(result['supported_at'])}"
    if not result["proved"]:
        return f"Not proved at {value}: a law that the search did not find may break it."
    if result["refuted_at"] is None:
        return f"Proved at {value}."
    return f"Proved at {value}, so the best constant lies between that and {_in_full(result['refuted_at'])}."


COMMANDS = (tighten_command,)
