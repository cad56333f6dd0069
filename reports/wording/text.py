"""Numbers, names and parameters as short text, for pages and for the terminal."""

import re
from decimal import Decimal

from reports.records import Record, StoredNumber

NOTHING = "–"
"""What is shown in place of a value that is missing."""

_GREEK = {"gamma": "γ", "epsilon": "ε", "lambda": "λ", "tau": "τ", "mu": "μ", "delta": "δ"}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LONGEST_SLUG = 60


def short(number: StoredNumber | None, digits: int = 4) -> str:
    """Write a number to `digits` significant digits. An integer is written in full.

    >>> short(1234567), short(0.123456), short("1.23456e-5000"), short(None)
    ('1,234,567', '0.1235', '1.235e-5000', '–')
    """
    if number is None:
        return NOTHING
    if isinstance(number, int):
        return f"{number:,}"
    if isinstance(number, float):
        return f"{number:.{digits}g}"
    return f"{Decimal(number):.{digits}g}"


def power_of_ten(power: int) -> str:
    """Write 10 to this power. An exponent of a million or more is itself written with a power of ten.

    >>> power_of_ten(-2), power_of_ten(-30), power_of_ten(-3_000_000)
    ('0.01', '10⁻³⁰', '10^(−3·10⁶)')
    """
    if abs(power) < 3:
        return f"{10.0**power:g}"
    if abs(power) < 10**6:
        return "10" + str(power).translate(_SUPERSCRIPTS)
    mantissa, _, exponent = f"{abs(power):.3e}".partition("e")
    sign = "−" if power < 0 else ""
    multiplier = "" if float(mantissa) == 1 else f"{float(mantissa):g}·"
    return f"10^({sign}{multiplier}{power_of_ten(int(exponent))})"


def name_of(claim_id: str) -> str:
    """Name a statement of the paper as the paper does, and any other claim by its id.

    >>> name_of("lemma1"), name_of("mine")
    ('Lemma 1', 'mine')
    """
    match = re.fullmatch(r"(?P<kind>lemma|theorem|proposition|corollary)(?P<number>\d+)", claim_id)
    return f"{match['kind'].title()} {match['number']}" if match else claim_id


def greek(name: str) -> str:
    """Return the Greek letter for a parameter's name, such as γ for `gamma`, or else the name itself."""
    return _GREEK.get(name, name)


def settings(params: Record) -> str:
    """Write parameters as `n = 10, γ = 3`."""
    return ", ".join(f"{greek(name)} = {value}" for name, value in params.items())


def quantile_name(tau: float) -> str:
    """Return `median`, or words such as `0.8-quantile`."""
    return "median" if tau == 0.5 else f"{tau}-quantile"


def slug(name: str) -> str:
    """Reduce a name to lower-case letters, digits and hyphens, which are safe in a file's name and in a URL."""
    return re.sub(r"[^a-z0-9]+", "-", str(name).lower()).strip("-")[:_LONGEST_SLUG] or "unnamed"


def printable(text: str, longest: int) -> str:
    """Fit a user's text for a figure's title: drop what cannot be printed, and cut it to `longest` characters."""
    kept = "".join(filter(str.isprintable, text))
    return kept if len(kept) <= longest else kept[: longest - 1] + "…"


def is_worst_violation_known(claim: Record) -> bool:
    """Whether the claim's violations can all be ranked, so that one may be called the worst.

    They are ranked by `looseness`, the log ratio of the two sides. A violation has none if a side is infinite, zero or
    negative.
    """
    return all(case["looseness"] is not None for case in claim["cases"] if case["outcome"] == "violated")
