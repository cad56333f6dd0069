"""The paper's constants for one law, as formulas or to any number of digits."""

from collections.abc import Callable, Iterator, Set
from fractions import Fraction
from functools import partial
from typing import Any

import sympy as sp

from bounds import symbols
from bounds.balls import Real, accuracy, exact, to_digits
from bounds.bias.estimate import largest_bias, why_no_b
from bounds.bias.upper_bound import b_upper, is_lower_estimate
from bounds.constants import DEFINITIONS
from bounds.errors import InputError
from bounds.estimators import rank
from bounds.laws import LawLike, distribution
from bounds.numbers import MAX_DIGITS, MAX_N, Number, integer, level
from verify.checking.models.samples import SampleModel
from verify.checking.request import Request
from verify.claims import ASSUMPTION_1, ASSUMPTION_2
from verify.claims.assumptions import unmet_by
from verify.experiments.formulas import formulas
from verify.results.figures import Figure, decimal, parameter_figure
from verify.results.values import CheckedAssumption, Constants

_NUMERIC_DIGITS = 7
_FIGURES = ("L", "quantile", "mean", "b", *(symbol.name for symbol in DEFINITIONS), "b_upper")


def constants(
    dist: LawLike | None = None,
    *,
    n: Number | None = None,
    tau: Number | None = None,
    k: Number | None = None,
    digits: Number = 15,
    symbolic: bool = False,
    assume_L: Number | None = None,
) -> Constants:
    """k, L, the quantile, E X_(k), v^r, v^l, c^r, w_n, the alphas and betas, `b` and `b_upper`.

    Give `tau` or `k`. With `symbolic`, the law and any of the numbers may be left out.

    >>> constants(symbolic=True).formulas["v_r"].general
    '2/(L**2*k)'
    """
    size, wanted = None if n is None else integer(n, "n"), integer(digits, "digits", most=MAX_DIGITS)
    if not symbolic and (dist is None or size is None):
        raise InputError("give --dist and --n for values, or --symbolic for the formulas")
    complete = dist is not None and size is not None
    if (tau is not None and k is not None) or (complete and not symbolic and tau is None and k is None):
        raise InputError("give exactly one of tau and k")
    params = {name: Fraction(v) for name, v in (("n", size), ("tau", None if tau is None else level(tau))) if v}
    if k is not None or (size and tau is not None):
        params["k"] = Fraction(integer(k, "k", most=size or MAX_N) if k is not None else rank(size or 0, params["tau"]))
    law, forced = None if dist is None else distribution(dist), Request.read(assume_L=assume_L).forced_floor
    model = law and SampleModel(params=params, law=law, n=size or 1, k=int(params.get("k", 1)), forced_floor=forced)
    notes, missing = _gaps(model) if model else ([], set[str]())
    figures: dict[str, Any] = dict.fromkeys([*_FIGURES, "b_at_n"]) | {"b_is_lower_estimate": False}
    evidence = "symbolic"
    if model and size and "k" in params:
        figures |= _figures(model, missing, wanted)
        notes += _cautions(figures)
        evidence = model.evidence(() if "L" in missing else [ASSUMPTION_1])
    else:
        notes = ["values need --dist, --n, and --tau or --k"]
    findings = vars(law.assumptions) if law else {}
    asked: dict[str, Any] = {"formulas": formulas(law, params, forced, missing)} if symbolic else {}
    return Constants(
        dist=law.name if law else None,
        n=size,
        tau=parameter_figure(params["tau"]) if "tau" in params else None,
        k=int(params["k"]) if "k" in params else None,
        **figures,
        evidence=evidence,
        assumptions={name: CheckedAssumption(**vars(finding)) for name, finding in findings.items()},
        notes=notes,
        **asked,
    )


def _figures(model: SampleModel, missing: Set[str], wanted: int) -> dict[str, Any]:
    """Each constant that is defined, to as many digits as are asked for and can be given."""
    law = model.law
    shown = wanted if model.certified else min(wanted, _NUMERIC_DIGITS)
    of_law = wanted if model.certified else min(wanted, law.digits)

    def to_figure(compute: Callable[[], Real], digits: int = shown) -> Figure:
        return decimal(to_digits(compute, digits), digits)

    def value(formula: sp.Expr) -> Real:
        return model.at_b_met(formula.free_symbols).value(formula)

    found: dict[str, Any] = {"mean": to_figure(model.statistic.mean)}
    if "L" not in missing:
        found["L"] = to_figure(lambda: model.L, of_law)
    if "quantile" not in missing:
        found["quantile"] = to_figure(lambda: model.quantile, of_law)
    for symbol, formula in {symbols.b: symbols.b, **DEFINITIONS}.items():
        if missing.isdisjoint({symbol.name, *map(str, formula.free_symbols)}):
            found[symbol.name] = to_figure(partial(value, formula))
    if "b" not in missing:
        tau = model.params["tau"]
        with accuracy():
            found["b_at_n"] = largest_bias(law, tau, model.n)[1]
        if upper := b_upper(law, tau):
            found["b_upper"] = decimal(to_digits(lambda: exact(upper), 15), shown)
        found["b_is_lower_estimate"] = found["b"] is not None and is_lower_estimate(law, tau)
    return found


def _cautions(figures: dict[str, Any]) -> Iterator[str]:
    if figures["b_is_lower_estimate"]:
        cause = "is more than 1% above it" if figures["b_upper"] else "needs a hazard that is proved non-decreasing"
        yield f"b is a lower estimate, and so are w_n, beta and beta_tilde: b_upper {cause}"
    if figures["mean"] is None:
        yield "the mean is infinite, or its tail could not be bounded"


def _gaps(model: SampleModel) -> tuple[list[str], set[str]]:
    """Notes on what is undefined here, and the names of those constants."""
    notes, missing, law = [], set(), model.law
    law.require_support()
    if "tau" not in model.params:
        notes.append("the quantile, b and the α and β terms need tau")
        missing |= {"tau", "quantile", "b"}
    elif reason := why_no_b(law, model.params["tau"]):
        notes.append(reason)
        missing.add("b")
    if model.params.get("k") == 1:
        notes.append("v_l divides by k − 1")
        missing.add("v_l")
    if (reason := unmet_by(law, [ASSUMPTION_1])) and not model.forced_floor:
        notes.append(f"{reason}; state an L with --assume-L")
        missing.add("L")
    if reason := unmet_by(law, [ASSUMPTION_2]):
        notes.append(reason)
    return notes, missing
