"""Turn a claim into its `Statement`: the record of what it says, as plain text and as LaTeX.

A claim is one or more inequalities, called its *parts*. Each has a left side, a right side and `where`, the condition
under which it is claimed. Both forms of a part are printed from the very SymPy expressions that are checked, so the
formulas that a reader sees cannot drift from what was decided. The title, the note and the words of each assumption are
prose, and are only copied. The terminal, reports and notebooks all show this record, and never the claim itself.
"""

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

_RELATION_IN_LATEX = {"<=": r"\le", ">=": r"\ge", "<": "<", ">": ">", "==": "="}

_WITH_INDICES = {L: sp.Symbol("L_i"), Delta: sp.Symbol(r"\Delta_{(j)}")}
"""In a bandit's complexity, L is the least hazard rate of arm i, and Delta is the j-th smallest gap."""


@lru_cache(maxsize=128)
def statement_of(claim: Claim) -> Statement:
    """Return the claim's title and assumptions, each part as text and LaTeX, and what the names in them mean."""
    parts = [_stated_part(claim, part) for part in claim.parts]
    formulas_as_text = []
    for part in parts:
        formulas_as_text += [part.text or "", *(part.hypotheses or ())]
    meanings = notation(claim, formulas_as_text)
    return Statement(
        title=claim.title,
        origin=claim.origin,
        note=claim.note,
        assumptions=[StatedAssumption(name=assumption.name, text=assumption.text) for assumption in claim.assumes],
        parts=parts,
        definitions=_definitions_in_latex(claim),
        command=None if claim.command is None else list(claim.command),
        notation=[StatedName(name=name, meaning=meaning) for name, meaning in meanings.items()],
    )


def _definitions_in_latex(claim: Claim) -> list[str]:
    """Return an equation for each of the paper's constants that the claim uses.

    A bandit's complexities come first. Each is the maximum of a term, which may use further constants.
    """
    used_symbols = set()
    for part in claim.parts:
        used_symbols |= sp.Tuple(part.left, part.right, part.where).free_symbols
    complexities = {symbol: term for symbol, term in TERMS.items() if symbol in used_symbols}

    equations = []
    for symbol, term in complexities.items():
        equations.append(rf"{latex(symbol)} = \max_{{i,j}} {latex(term.xreplace(_WITH_INDICES))}")
        used_symbols |= term.free_symbols
    for symbol, formula in DEFINITIONS.items():
        if symbol in used_symbols:
            equations.append(f"{latex(symbol)} = {latex(formula)}")
    return equations


def _stated_part(claim: Claim, part: Part) -> StatedPart:
    """Return the record of one inequality. It has no `text` if plain text could be misread."""
    conditions = hypotheses(claim, part)
    # A part is plotted against its first free parameter, such as gamma. If it has none, the claim's setting (the kind
    # of thing that it is about) may name an axis. For a bandit that is the budget.
    parameters = [symbol.name for symbol in part.ranges]
    if not parameters and claim.setting.axis:
        parameters = [claim.setting.axis]
    stated = StatedPart(
        name=part.name,
        latex=f"{latex(part.left)} {_RELATION_IN_LATEX[part.sign]} {latex(part.right)}",
        where=r",\ ".join(condition.latex for condition in conditions),
        hypotheses=[condition.text for condition in conditions],
        parameters=parameters,
        axis=parameters[0] if parameters else None,
        erratum=part.erratum,
        probability=part.bounds_probability,
        relation=part.sign,
    )
    text = inequality(part)
    return stated if text is None else StatedPart(**stated, text=text)
