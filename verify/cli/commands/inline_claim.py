"""A claim given on the command line, with one option for each key of a claim file."""

from typing import TYPE_CHECKING, Any

import click

from bounds.errors import InputError, quoted
from verify.cli.common import together

if TYPE_CHECKING:
    from verify.claims import Claim

_KEYS = ("statement", "where", "let", "free", "estimator", "laws", "constant", "tail", "radius", "bound", "id")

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


def claims_given(options: dict[str, Any]) -> list["Claim"]:
    """The claims of the file, or else the one that is given inline. Their options are removed."""
    from verify.claims.user.builders import claim_from
    from verify.claims.user.files import load_claims

    file, inline = options.pop("file", None), {key: options.pop(key) for key in _KEYS if key in options}
    if bool(file) == bool(inline) or not (
        file or "statement" in inline or inline.keys() >= {"tail", "radius", "bound"}
    ):
        raise InputError("give a claims file, or else --statement, or else all of --tail, --radius and --bound")
    for key in inline.keys() & {"let", "free"}:
        pairs = named(f"--{key}", inline[key])
        if any(len(texts) > 1 for texts in pairs.values()):
            raise InputError(f"--{key} gives one name twice: keep one of them")
        inline[key] = {name: text for name, (text,) in pairs.items()}
    return load_claims(file) if file else [claim_from(**inline)]


def named(flag: str, texts: tuple[str, ...]) -> dict[str, list[str]]:
    """The values that NAME=VALUE options give to each name."""
    found: dict[str, list[str]] = {}
    for text in texts:
        name, sign, value = text.partition("=")
        if not (sign and name.strip().isidentifier()):
            raise InputError(f"{flag} {quoted(text)} is not of the form NAME=...: put the name and = first")
        found.setdefault(name.strip(), []).append(value)
    return found
