"""Figures and formulas as text for a page."""

import math
import re
from decimal import Decimal
from functools import lru_cache
from typing import Any

from markupsafe import Markup

Record = dict[str, Any]

UNSETTLED = ("inapplicable", "undecided")

_GREEK = {"gamma": "γ", "epsilon": "ε", "lambda": "λ", "tau": "τ", "mu": "μ", "delta": "δ"}


def log10(figure: Any) -> float | None:
    """log10 of a record's figure, which may be a string far below any double. None for zero or nothing."""
    if not figure:
        return None
    if not isinstance(figure, str):
        return math.log10(figure) if figure > 0 else None
    if "/" in figure:
        top, bottom = map(int, figure.split("/"))
        return math.log10(top) - math.log10(bottom)
    mantissa, _, exponent = figure.partition("e")
    return math.log10(float(mantissa)) + int(exponent or 0) if float(mantissa) > 0 else None


def short(figure: Any, digits: int = 4) -> str:
    """A figure to a few digits."""
    if figure is None:
        return "–"
    if isinstance(figure, int):
        return f"{figure:,}"
    return f"{figure:.{digits}g}" if isinstance(figure, float) else f"{Decimal(figure):.{digits}g}"


def name_of(claim_id: str) -> str:
    """A statement of the paper as the paper names it, and any other by its id."""
    match = re.fullmatch(r"(lemma|theorem|proposition|corollary)(\d+)", claim_id)
    return f"{match[1].title()} {match[2]}" if match else claim_id


def greek(name: str) -> str:
    return _GREEK.get(name, name)


def evidence(case: Record) -> str:
    """A case's label. Results stored by release 0.1 say `certified` even of cases that settle nothing."""
    return "none" if case["outcome"] in UNSETTLED and case["evidence"] != "numeric" else case["evidence"]


def telling_case(claim: Record) -> Record | None:
    """The worst violation, or else the tightest case. A violation by an infinite side has no looseness."""
    tightest = claim["tightest"]
    violations = (case for case in claim["cases"] if case["outcome"] == "violated")
    return tightest if tightest and tightest["outcome"] == "violated" else next(violations, tightest)


def is_worst_violation_known(claim: Record) -> bool:
    """Whether every violation has a looseness to rank it by. One with an infinite side has none."""
    return all(case["looseness"] is not None for case in claim["cases"] if case["outcome"] == "violated")


def settings(params: Record) -> str:
    """Parameters as `n = 10, γ = 3`."""
    return ", ".join(f"{greek(name)} = {value}" for name, value in params.items())


def slug(name: str) -> str:
    """A safe file name."""
    return re.sub(r"[^a-z0-9]+", "-", str(name).lower()).strip("-")[:60] or "unnamed"


@lru_cache(maxsize=2048)
def mathml(latex: str, block: bool = False) -> Markup:
    """LaTeX as MathML, which browsers typeset with no script. Anything else in it is shown as text.

    A wide formula comes as several `<math>` elements, so that a line can wrap between them.
    """
    # The terminal uses this module too, and should not wait for these.
    from xml.etree.ElementTree import tostring

    from reports.typesetting.mathml import parsed, pieces

    row = parsed(latex)
    if row is None:
        return Markup("<code>{}</code>").format(latex)
    elements = pieces(row)
    if block:
        for element in elements:
            element.set("displaystyle", "true")
    return Markup("".join(tostring(element, encoding="unicode") for element in elements))


def conditions(where: str) -> Markup:
    """A part's hypotheses, each as a formula of its own, so that the line can wrap between them."""
    return Markup(", ").join(mathml(condition) for condition in where.split(r",\ "))
