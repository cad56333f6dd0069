"""The paper's constants for one law, as formulas or to any number of digits."""

from collections.abc import Callable
from fractions import Fraction

import sympy as sp
from flint import arb

from bounds import symbols
from bounds.balls import Real, accuracy, exact, to_digits
from bounds.bias import largest_bias, why_no_b
from bounds.bias_upper import b_upper, is_lower_estimate
from bounds.constants import DEFINITIONS
from bounds.errors import InputError
from bounds.estimators import rank
from bounds.formulas.deadline import Unfinished, within
from bounds.formulas.program import evaluate
from bounds.laws import Law, LawLike, SymbolicLaw, distribution
from bounds.numbers import MAX_DIGITS, Number, integer, level
from verify.records import Record, Result, decimal, parameter_figure
from verify.request import Request
from verify.settings.base import ASSUMPTION_1, ASSUMPTION_2
from verify.settings.sample_model import SampleModel, unmet_by

_NUMERIC_DIGITS = 7


def constants(
    dist: LawLike,
    *,
    n: Number,
    tau: Number | None = None,
    k: Number | None = None,
    digits: Number = 15,
    symbolic: bool = False,
    assume_L: Number | None = None,
) -> Record:
    """k, L, the quantile, E X_(k), v^r, v^l, c^r, w_n, the alphas and betas, `b` and `b_upper`.

    Give `tau` or `k`. A constant that is not defined is None, and `notes` says why.
    """
    size, wanted = integer(n, "n"), integer(digits, "digits", most=MAX_DIGITS)
    if (tau is None) == (k is None):
        raise InputError("give exactly one of tau and k")
    params = {"n": Fraction(size)} | ({} if tau is None else {"tau": level(tau)})
    params["k"] = Fraction(rank(size, params["tau"]) if k is None else integer(k, "k", most=size))
    law, request = distribution(dist), Request.read(assume_L=assume_L)
    model = SampleModel(law, params, request, certified=True)
    notes, missing = _gaps(model)
    shown = wanted if model.certified else min(wanted, _NUMERIC_DIGITS)
    computed: dict[str, Callable[[], Real]] = {
        "L": lambda: model.L,
        "quantile": lambda: model.quantile,
        "mean": lambda: model.statistic.mean(),
        "b": lambda: model.b,
    }
    result: Record = {
        "dist": law.name,
        "n": size,
        "tau": tau and parameter_figure(params["tau"]),
        "k": model.k,
    }
    for name, compute in computed.items():
        most = min(wanted, law.digits) if name in ("L", "quantile") and not model.certified else shown
        result[name] = None if name in missing else decimal(to_digits(compute, most), most)
    for symbol, formula in DEFINITIONS.items():
        defined = not missing & {symbol.name, *map(str, formula.free_symbols)}
        text = to_digits(lambda f=formula: evaluate(f, model.lookup), shown) if defined else ""  # type: ignore[misc]
        result[symbol.name] = decimal(text, shown)
    result |= {"b_at_n": None, "b_upper": None, "b_is_lower_estimate": False}
    if "b" not in missing:
        with accuracy():
            result["b_at_n"] = largest_bias(law, params["tau"], size)[1]
        if upper := b_upper(law, params["tau"]):
            result["b_upper"] = decimal(to_digits(lambda: exact(upper), 15), shown)
        if result["b"] is not None and is_lower_estimate(law, params["tau"]):
            cause = (
                "b_upper is more than 1% above it" if upper else "b_upper needs a hazard that is proved non-decreasing"
            )
            notes.append(f"b is a lower estimate, and so are w_n, beta and beta_tilde: {cause}")
            result["b_is_lower_estimate"] = True
    if result["mean"] is None:
        notes.append("the mean is infinite, or its tail could not be bounded")
    result |= {
        "evidence": model.evidence(() if "L" in missing else [ASSUMPTION_1]),
        "assumptions": _findings(law),
        "notes": notes,
    }
    return Result(result | ({"formulas": _formulas(model, missing)} if symbolic else {}))


def _gaps(model: SampleModel) -> tuple[list[str], set[str]]:
    """Notes on what is undefined here, and the names of those constants."""
    notes, missing, law = [], set(), model.subject
    law.require_support()
    if "tau" not in model.params:
        notes.append("the quantile, b and the α and β terms need tau")
        missing |= {"tau", "quantile", "b"}
    elif reason := why_no_b(law, model.params["tau"]):
        notes.append(reason)
        missing.add("b")
    if model.k == 1:
        notes.append("v_l divides by k − 1")
        missing.add("v_l")
    if (reason := unmet_by(law, [ASSUMPTION_1])) and not model.request.forced_floor:
        notes.append(f"{reason}; state an L with --assume-L")
        missing.add("L")
    if reason := unmet_by(law, [ASSUMPTION_2]):
        notes.append(reason)
    return notes, missing


def _findings(law: Law) -> Record:
    return {name: vars(finding) for name, finding in vars(law.assumptions).items()}


def _formulas(model: SampleModel, missing: set[str]) -> Record:
    """Each constant in general, and with this case's values in it. b has no closed form and stays a symbol."""
    law, forced = model.subject, model.request.forced_floor
    values = {getattr(symbols, name): sp.Rational(value) for name, value in model.params.items()}
    general: dict[str, sp.Expr] = {"k": sp.floor(symbols.n * (1 - symbols.tau))}
    here: dict[str, sp.Expr] = {"k": values[symbols.k]}
    if isinstance(law, SymbolicLaw):
        R, y, i = sp.Function("R"), sp.Symbol("y"), sp.Symbol("i")
        n, k = symbols.n, symbols.k
        density = k * sp.binomial(n, k) * sp.exp(-k * y) * (1 - sp.exp(-y)) ** (n - k)
        general |= {"L": sp.Function("h")(0), "quantile": R(-sp.log(1 - symbols.tau))}
        general["mean"] = sp.Integral(R(y) * density, (y, 0, sp.oo))
        here["H"] = law.H
        if "L" not in missing:
            here["L"] = values[symbols.L] = sp.Rational(forced) if forced else law.L
        if law.is_exponential:
            here["mean"] = sp.Sum(1 / (i * law.L), (i, model.k, model.n))
        if "tau" not in missing and (closed := _closed_quantile(model)) is not None:
            here["quantile"] = closed
    general |= {symbol.name: formula for symbol, formula in DEFINITIONS.items()}
    here |= {s.name: formula.xreplace(values) for s, formula in DEFINITIONS.items() if s.name not in missing}
    names = dict.fromkeys([*general, *here])
    return {name: {"general": _text(general.get(name)), "here": _text(here.get(name))} for name in names}


def _text(expr: sp.Expr | None) -> str | None:
    return None if expr is None else sp.sstr(expr)


def _closed_quantile(model: SampleModel) -> sp.Expr | None:
    law = model.subject
    if not isinstance(law, SymbolicLaw):
        return None
    try:
        roots = within(3, sp.solve, law.H + sp.log(1 - sp.Rational(model.params["tau"])), symbols.x)
        with accuracy():
            return next((root for root in roots if arb(evaluate(root)).overlaps(arb(model.quantile))), None)
    except (Unfinished, KeyError):
        return None
