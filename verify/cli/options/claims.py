"""The options that give a user's claims: a claim file, or one claim with an option for each key of such a file.

A *claim* is an inequality to be checked, with the laws and the condition under which it is made. An option's name is
its key in `verify.claims.user.files.KEYS`, and its keyword in `claim_from`, which validates the values.
"""

from typing import TYPE_CHECKING

import click

from bounds.errors import InputError
from verify.cli.options.shared import ParsedOptions, given, together, values_by_name

if TYPE_CHECKING:
    from verify.claims import Claim

claim_options = together(
    click.argument("file", required=False),
    click.option("--statement", metavar="TEXT", help="In place of a file: two sides joined by <=, >=, <, > or ==."),
    click.option("--where", metavar="CONDITION", help="Where the claim is made."),
    click.option("--let", multiple=True, metavar="NAME=FORMULA", help="A name for a formula."),
    click.option("--free", multiple=True, metavar="NAME=RANGE", help="A further parameter, such as 'a=0 < a < 1'."),
    click.option("--estimator", metavar="NAME", help="What Q_hat is: paper, inverse-cdf or linear."),
    click.option("--laws", multiple=True, metavar="LAWS", help="A class such as ihr, or laws such as 'gamma(*,1)'."),
    click.option("--constant", metavar="NAME", help="The symbol whose best value tighten looks for."),
    click.option(
        "--tail", metavar="KIND", help="In place of --statement: order-right, order-left, quantile-right or -left."
    ),
    click.option("--radius", metavar="FORMULA", help="With --tail: the deviation."),
    click.option("--bound", metavar="FORMULA", help="With --tail: the bound on its probability."),
    click.option("--id", metavar="NAME", help="A name for the claim."),
)


def read_claims(options: ParsedOptions) -> tuple[list["Claim"], ParsedOptions]:
    """Return the claims of the file, or else the one that the options spell out, and all the options left over."""
    from verify.claims.user.builders import claim_from
    from verify.claims.user.files import KEYS, load_claims

    others = given(options)
    file = others.pop("file", None)
    inline = {key: others.pop(key) for key in KEYS if key in others}
    if file and not inline:
        return load_claims(file), others

    has_inequality = "statement" in inline or inline.keys() >= {"tail", "radius", "bound"}
    if file or not has_inequality:
        raise InputError("give a claims file, or else --statement, or else all of --tail, --radius and --bound")
    for key in ("let", "free"):
        if key in inline:
            inline[key] = _one_value_by_name(f"--{key}", inline[key])
    return [claim_from(**inline)], others


def _one_value_by_name(flag: str, assignments: tuple[str, ...]) -> dict[str, str]:
    """Read texts of the form NAME=VALUE, in which no name may occur twice."""
    values = values_by_name(flag, assignments)
    if any(len(texts) > 1 for texts in values.values()):
        raise InputError(f"{flag} gives one name twice: keep one of them")
    return {name: text for name, (text,) in values.items()}
