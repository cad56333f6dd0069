"""The constants of Zhang and Ong's paper for one law, sample size and rank, as formulas or to any number of digits.

X_(k) is the k-th largest of n draws, L is the infimum of the hazard rate, and b is the supremum over n of n·|E X_(k) -
quantile|. `bounds.constants` defines the other constants in terms of those. Each value is enclosed in balls at rising
precision until the digits wanted are correct, and if that fails it is given with fewer. b is the largest value that a
scan over n finds, and `b_upper` is a proved upper bound on it. A law that is known only in floats gets a few numeric
digits.

A constant that is not defined here, for want of an input or of an assumption, is None, and a note says why. Assumption
1 is a support of [0, ∞) with a hazard rate that never falls and has L > 0. Assumption 2 is a continuously
differentiable density.
"""

from collections.abc import Callable, Set
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import sympy as sp

from bounds import symbols
from bounds.balls import Real, accuracy, exact, to_digits
from bounds.bias.estimate import largest_bias, why_no_b
from bounds.bias.upper_bound import b_upper, is_lower_estimate
from bounds.constants import DEFINITIONS
from bounds.errors import InputError
from bounds.estimators import rank
from bounds.laws import Law, LawLike, distribution
from bounds.numbers import MAX_DIGITS, MAX_N, Number, integer, level
from verify.checking.models.samples import SampleModel
from verify.checking.request import Params, Request
from verify.claims import ASSUMPTION_1, ASSUMPTION_2
from verify.claims.assumptions import first_unmet_assumption
from verify.experiments.formulas import formulas
from verify.results.figures import Figure, figure_from_text, parameter_figure
from verify.results.record import Json
from verify.results.values import CheckedAssumption, Constants

_NUMERIC_DIGITS = 7
"""The most digits that are shown of a value that is computed in floats."""

_B_UPPER_DIGITS = 15
"""b_upper is a short decimal that was rounded up, so this many digits give it whole, however few are asked for."""

_NO_VALUES: Json = {
    **dict.fromkeys(["L", "quantile", "mean", "b", *(symbol.name for symbol in DEFINITIONS), "b_upper", "b_at_n"]),
    "b_is_lower_estimate": False,
}
"""The fields of the record that hold values, in their order, as they are when nothing has been computed."""


class _Undefined(NamedTuple):
    """The names of the inputs and constants that are not defined here, and notes on why."""

    names: set[str]
    notes: list[str]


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
    """Compute the constants of the paper's bounds for the k-th largest of n draws from one law.

    Args:
        dist: The law, such as "absgauss(0,2)".
        n: The sample size.
        tau: The quantile level, which sets k = floor(n(1 - tau)). Give this or `k`.
        k: The rank, counted from the largest draw. The constants that need a quantile are then None.
        digits: How many significant digits to give. A law that is known only in floats gets fewer.
        symbolic: Whether to give `formulas` too. The law and any of the numbers may then be left out.
        assume_L: A value to use for L, the infimum of the hazard rate, even if the law fails the paper's Assumption 1.

    Returns:
        A `Constants` record, with `k`, `L`, the `quantile`, the `mean` of X_(k), the tail constants `v_r`, `v_l` and
        `c_r`, the bias constants `b`, `b_upper` and `w_n`, and `alpha`, `beta`, `alpha_tilde` and `beta_tilde`. One
        that is not defined is None, and `notes` says why.

    Raises:
        InputError: If an argument is out of range or missing, or both `tau` and `k` are given.

    >>> values = constants("exponential(2)", n=100, k=20)
    >>> values.L, values.v_r
    (2.0, 0.025)
    >>> constants(symbolic=True).formulas["v_r"].general
    '2/(L**2*k)'
    """
    size = None if n is None else integer(n, "n")
    digit_count = integer(digits, "digits", most=MAX_DIGITS)
    if not symbolic and (dist is None or size is None):
        raise InputError("give --dist and --n for values, or --symbolic for the formulas")
    has_both = tau is not None and k is not None
    has_neither = tau is None and k is None
    if has_both or (has_neither and not symbolic):
        raise InputError("give exactly one of tau and k")
    params = _read_params(size, tau, k)
    law = None if dist is None else distribution(dist)
    assumed_L = Request.read(assume_L=assume_L).forced_floor

    undefined = _what_is_undefined(law, params, assumed_L) if law else _Undefined(set(), [])
    if law and size and "k" in params:
        model = SampleModel(params=params, law=law, n=size, k=int(params["k"]), forced_floor=assumed_L)
        values = _NO_VALUES | _values(model, undefined.names, digit_count)
        notes = undefined.notes + _cautions(values)
        evidence = model.evidence(() if "L" in undefined.names else [ASSUMPTION_1])
    else:
        values = _NO_VALUES
        notes = ["values need --dist, --n, and --tau or --k"]
        evidence = "symbolic"

    findings = vars(law.assumptions) if law else {}
    if_asked: Json = {"formulas": formulas(law, params, assumed_L, undefined.names)} if symbolic else {}
    return Constants(
        dist=law.name if law else None,
        n=size,
        tau=parameter_figure(params["tau"]) if "tau" in params else None,
        k=int(params["k"]) if "k" in params else None,
        **values,
        evidence=evidence,
        assumptions={name: CheckedAssumption(**vars(finding)) for name, finding in findings.items()},
        notes=notes,
        **if_asked,
    )


def _read_params(n: int | None, tau: Number | None, k: Number | None) -> Params:
    """Return whichever of n, tau and k are given or follow from the others."""
    params = {}
    if n is not None:
        params["n"] = Fraction(n)
    if tau is not None:
        params["tau"] = level(tau)
    if k is not None:
        params["k"] = Fraction(integer(k, "k", most=n or MAX_N))
    elif n is not None and tau is not None:
        params["k"] = Fraction(rank(n, params["tau"]))
    return params


def _what_is_undefined(law: Law, params: Params, assumed_L: Fraction | None) -> _Undefined:
    law.require_support()
    names: set[str] = set()
    notes = []
    if "tau" not in params:
        notes.append("the quantile, b and the α and β terms need tau")
        names |= {"tau", "quantile", "b"}
    elif reason := why_no_b(law, params["tau"]):
        notes.append(reason)
        names.add("b")
    if params.get("k") == 1:
        notes.append("v_l divides by k − 1")
        names.add("v_l")
    why_no_L = first_unmet_assumption(law, [ASSUMPTION_1])
    if why_no_L and not assumed_L:
        notes.append(f"{why_no_L}; state an L with --assume-L")
        names.add("L")
    if reason := first_unmet_assumption(law, [ASSUMPTION_2]):
        notes.append(reason)
    return _Undefined(names, notes)


def _figure(compute: Callable[[], Real], digits: int) -> Figure:
    """Compute a value at rising precision until it has this many correct digits."""
    return figure_from_text(to_digits(compute, digits), digits)


def _values(model: SampleModel, undefined: Set[str], digits_wanted: int) -> Json:
    """Return each constant that is defined, by name, to as many of the digits wanted as can be given."""
    if model.certified:
        digits = digits_of_law = digits_wanted
    else:
        digits = min(digits_wanted, _NUMERIC_DIGITS)
        digits_of_law = min(digits_wanted, model.law.digits)

    def evaluate(formula: sp.Expr) -> Real:
        return model.at_b_met(formula.free_symbols).value(formula)  # b is the largest bias that a scan finds

    values: Json = {"mean": _figure(model.statistic.mean, digits)}
    if "L" not in undefined:
        values["L"] = _figure(lambda: model.L, digits_of_law)
    if "quantile" not in undefined:
        values["quantile"] = _figure(lambda: model.quantile, digits_of_law)
    for symbol, formula in {symbols.b: symbols.b, **DEFINITIONS}.items():
        names_involved = {symbol.name, *map(str, formula.free_symbols)}
        if undefined.isdisjoint(names_involved):
            values[symbol.name] = _figure(partial(evaluate, formula), digits)

    if "b" not in undefined:
        law, tau = model.law, model.params["tau"]
        with accuracy():
            _, values["b_at_n"] = largest_bias(law, tau, model.n)
        upper_bound = b_upper(law, tau)
        if upper_bound:
            values["b_upper"] = figure_from_text(to_digits(lambda: exact(upper_bound), _B_UPPER_DIGITS), digits)
        values["b_is_lower_estimate"] = values["b"] is not None and is_lower_estimate(law, tau)
    return values


def _cautions(values: Json) -> list[str]:
    """Return notes on the values that are uncertain, or could not be computed."""
    notes = []
    if values["b_is_lower_estimate"]:
        cause = "is more than 1% above it" if values["b_upper"] else "needs a hazard that is proved non-decreasing"
        notes.append(f"b is a lower estimate, and so are w_n, beta and beta_tilde: b_upper {cause}")
    if values["mean"] is None:
        notes.append("the mean is infinite, or its tail could not be bounded")
    return notes
