"""An estimate of how long one case (one inequality at one point) takes, from the form of its claim.

It sets how much of a default grid is checked, how many curves are drawn, and the time left that is shown. It comes from
fixed costs and not from a clock, so those choices do not depend on the machine, unless SymPy's time limit stops the
solving of an equality (`variants`). No outcome depends on it.
"""

import math

import sympy as sp

from verify.checking.models.roots import Root
from verify.checking.regions.equalities import variants
from verify.claims import ASSUMPTION_1, Claim, Levels, Part
from verify.claims.definitions import without_shortcuts
from verify.claims.quantities import Quantity, Tail
from verify.claims.terms import Q_hat


def effort_of(claim: Claim, part: Part, given: frozenset[str] = frozenset()) -> float:
    """Return about how many milliseconds a case takes, with its simulation.

    No equality in the claim's condition is solved for the parameters that are `given`.
    """
    if claim.origin != "user":
        return part.effort
    is_linear_estimator = isinstance(claim.setting, Levels) and claim.setting.estimator == "linear"
    # The built-in quantities' fast methods need a light tail, which Assumption 1 gives, and a single order statistic.
    has_quick_methods = ASSUMPTION_1 in claim.assumes and not is_linear_estimator and not part.is_general
    if has_quick_methods and isinstance(part.left, Tail):
        return part.effort

    sides = without_shortcuts(sp.Tuple(*part.sides))
    if is_linear_estimator:
        sides = sides.xreplace({Q_hat: Q_hat.definition("linear")})
    # Cases with the same n and k share the roots of their equalities, and any term that has no free parameter.
    cases_per_shape = math.prod(map(len, part.ranges.values()))
    roots = (root for variant in variants(part, claim.setting, given) for root in variant.condition.atoms(Root))
    for_roots = sum(root.effort for root in roots) / cases_per_shape
    for_terms = sum(term.effort / (1 if term.has(*part.ranges) else cases_per_shape) for term in sides.atoms(Quantity))
    return 1 + for_roots + for_terms
