"""A claim as a record: its statement typeset from the very expressions that are checked."""

from functools import lru_cache

import sympy as sp

from bounds.bandit.complexity import TERMS
from bounds.constants import DEFINITIONS
from bounds.symbols import Delta, L
from bounds.typeset import latex
from verify.claims import Claim, Part
from verify.claims.wording.hypotheses import hypotheses
from verify.claims.wording.notation import notation
from verify.claims.wording.text import inequality
from verify.results.claims import StatedAssumption, StatedName, StatedPart, Statement

_RELATIONS = {"<=": r"\le", ">=": r"\ge", "<": "<", ">": ">", "==": "="}
_PER_ARM = {L: sp.Symbol("L_i"), Delta: sp.Symbol(r"\Delta_{(j)}")}


@lru_cache(maxsize=128)
def describe(claim: Claim) -> Statement:
    """Title, assumptions, each part as text and in LaTeX, and what the names in them mean."""
    used = sp.Tuple(*(side for part in claim.parts for side in (part.left, part.right, part.where))).free_symbols
    maxima = {symbol: term for symbol, term in TERMS.items() if symbol in used}
    used |= sp.Tuple(*maxima.values()).free_symbols
    definitions = [
        rf"{latex(symbol)} = \max_{{i,j}} {latex(term.xreplace(_PER_ARM))}" for symbol, term in maxima.items()
    ]
    definitions += [f"{latex(symbol)} = {latex(value)}" for symbol, value in DEFINITIONS.items() if symbol in used]
    parts = [_part(claim, part) for part in claim.parts]
    formulas = [formula for part in parts for formula in (part.text or "", *(part.hypotheses or ()))]
    return Statement(
        title=claim.title,
        origin=claim.origin,
        note=claim.note,
        assumptions=[StatedAssumption(name=assumption.name, text=assumption.text) for assumption in claim.assumes],
        parts=parts,
        definitions=definitions,
        command=None if claim.command is None else list(claim.command),
        notation=[StatedName(name=name, meaning=meaning) for name, meaning in notation(claim, formulas).items()],
    )


def _part(claim: Claim, part: Part) -> StatedPart:
    axis, given = claim.setting.axis, hypotheses(claim, part)
    stated = StatedPart(
        name=part.name,
        latex=latex(part.left) + f" {_RELATIONS[part.sign]} " + latex(part.right),
        where=r",\ ".join(hypothesis.latex for hypothesis in given),
        hypotheses=[hypothesis.text for hypothesis in given],
        parameters=[symbol.name for symbol in part.ranges] or [name for name in [axis] if name],
        axis=next((symbol.name for symbol in part.ranges), axis),
        erratum=part.erratum,
        probability=part.bounds_probability,
        relation=part.sign,
    )
    written = inequality(part)
    return stated if written is None else StatedPart(**stated, text=written)
