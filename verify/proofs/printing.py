"""Formulas of the kernel, as text and as LaTeX."""

import re
from collections.abc import Iterator
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from bounds.symbols import H, H_tilde, log_bar, n
from verify.proofs import formulas as f
from verify.proofs.theory import terms as t

_NOTATION = {
    "P": ("P(#0)", r"\mathbb{P}\left(#0\right)"),
    "E": ("E[#0]", r"\mathbb{E}\left[#0\right]"),
    "Integrable": ("E|#0| < ∞", r"\mathbb{E}\left|#0\right| < \infty"),
    "Independent": ("#0 ⫫ #1", r"#0 \perp #1"),
    "Exponential": ("#0 ~ Exp(1)", r"#0 \sim \mathrm{Exp}(1)"),
    "Surely": ("surely (#0)", r"\text{surely }\left(#0\right)"),
    "When": ("(#1 if #0, else #2)", r"\left(#1 \text{ if } #0 \text{, else } #2\right)"),
    "Choose": ("C(#0, #1)", r"\binom{#0}{#1}"),
    "Largest": ("largest(#1; #0)", r"\mathrm{largest}_{#1}\left\{#0\right\}"),
    "Power": ("(#0)^(#1)", r"\left(#0\right)^{#1}"),
    "Log": ("log(#0)", r"\log\left(#0\right)"),
    "Assumption1": ("Assumption 1 (arm #0, hazard ≥ #1)", r"\text{Assumption 1}\left(#0, #1\right)"),
    "Assumption2": ("Assumption 2 (arm #0)", r"\text{Assumption 2}\left(#0\right)"),
    "AtMost": ("#0 ≤ #1", r"#0 \le #1"),
    "Less": ("#0 < #1", "#0 < #1"),
    "Equal": ("#0 = #1", "#0 = #1"),
}
_OF_A_LAW = {"Cumulative": "H", "Hazard": "h", "Transform": "R", "Draw": "x"}
_OF_A_SAMPLE = {"Order": "X", "Spacing": "S", "Standard": "Y", "Step": "Z"}
LEGEND = (
    "X(k) is the k-th largest of the n draws x(1), …, x(n), and S(k) = X(k) − X(k + 1). h(x) is the hazard, H(x) "
    "its integral and R the inverse of that, so Q = R(−log(1 − τ)). Y(k) = H(X(k)) and Z(k) = k·(Y(k) − Y(k + 1)). "
    "X(k; N) is among N draws, and X_i belongs to arm i. A slope is a derivative from the right. "
    "largest(r; …) is the r-th largest member of a family. H^τ is no function, but the complexity of a set of arms. "
    "A line that stands under a supposition (│) is cited from outside as “if that, then this”."
)
_SYMBOLS = {
    H: ("H^τ", r"H^{\tau}"),
    H_tilde: ("H_tilde", r"\tilde{H}^{\tau}"),
    log_bar: ("log_bar", r"\overline{\log}(K)"),
}
"""As the paper writes them. A bare H would read as the hazard's integral."""
_GREEK = {"lambda": "λ", "tau": "τ", "epsilon": "ε", "gamma": "γ", "mu": "μ", "delta": "δ", "eta": "η", "theta": "θ"}


class _Notation:
    """What the two printers share. `_style` picks from each pair of spellings."""

    _style: int
    _names: frozenset[str] = frozenset()

    def _print(self, expr: Any, **settings: Any) -> str:
        if isinstance(expr, sp.Symbol) and expr in _SYMBOLS:
            return _SYMBOLS[expr][self._style]
        if isinstance(expr, f.Named | f.Formula | f.Fn | f.Each):
            text = self._own(expr)
            return rf"\left({text}\right)^{{{settings['exp']}}}" if settings.get("exp") else text
        if isinstance(expr, sp.Mul | sp.Pow) and any(isinstance(_base(a), f.Inverse) for a in sp.Mul.make_args(expr)):
            expr = sp.Mul(*map(_divided, sp.Mul.make_args(expr)), evaluate=False)
        return str(super()._print(expr, **settings))  # type: ignore[misc]

    def _fill(self, spellings: tuple[str, str], *args: Any) -> str:
        shown = [arg if isinstance(arg, str) else self._print(arg) for arg in args]
        return re.sub(r"#(\d)", lambda found: shown[int(found[1])], spellings[self._style])

    def _inner(self, formula: Any) -> str:
        loose = isinstance(formula, f.If | f.ForAll | f.Both | f.Either) or _is_exists(formula)
        return self._fill(("(#0)", r"\left(#0\right)"), formula) if loose and formula.args else self._print(formula)

    def _bound(
        self, spellings: tuple[str, str], functions: tuple[f.Fn, ...], *others: Any, inside: bool = False
    ) -> str:
        """#0 is a fresh name for the variable. Then come the bodies, and the others."""
        whole, before = functions[0].args[0].is_integer, self._names
        letters = ("ijlr" if whole else "xyuvzw") + "abcdefgh"
        name = next((letter for letter in letters if letter not in before), f"x_{len(before)}")
        symbol, self._names = sp.Symbol(name, real=True, integer=whole), before | {name}
        bodies = [function(symbol) for function in functions]
        text = self._fill(spellings, symbol, *(body.args[0] if inside else body for body in bodies), *others)
        self._names = before
        return text

    def _own(self, expr: Any) -> str:
        name, args = type(expr).__name__, expr.args
        match expr:
            case f.Both(args=()) | f.Either(args=()):
                return self._fill(("#0", r"\text{#0}"), "true" if isinstance(expr, f.Both) else "false")
            case f.Both() | f.Either():
                word = "and" if isinstance(expr, f.Both) else "or"
                return self._fill((" #0 ", r" \text{ #0 } "), word).join(self._clauses(expr))
            case f.If(args=(condition, then)):
                first = self._print(condition) if isinstance(condition, f.Both) else self._inner(condition)
                spellings = ("if #0, then #1", r"\text{if } #0 \text{, then } #1")
                return self._fill(spellings, first, then) if condition != f.Both() else self._print(then)
            case f.Not(args=(f.ForAll(args=(function,)),)) if _is_exists(expr):
                return self._bound(("for some #0: #1", r"\exists #0:\ #1"), (function,), inside=True)
            case f.Not(args=(f.Equal(args=sides),)):
                return self._fill(("#0 ≠ #1", r"#0 \ne #1"), *sides)
            case f.Not():
                return self._fill(("not (#0)", r"\neg\left(#0\right)"), *args)
            case f.ForAll():
                return self._bound(("for all #0: #1", r"\forall #0:\ #1"), args)
            case f.Fn():
                return self._bound(("#0 ↦ #1", r"#0 \mapsto #1"), (expr,))
            case f.Each():
                return self._family(("#1 for #3 ≤ #0 ≤ #4@", r"#1 : #3 \le #0 \le #4@"), expr)
            case t.Sum(args=(family,)) if family.args[0].args[1] == 1:
                return self._family(("count(#3 ≤ #0 ≤ #4@)", r"\left|\left\{#3 \le #0 \le #4@\right\}\right|"), family)
            case t.Sum(args=(family,)):
                return self._family(("Σ(#1 for #3 ≤ #0 ≤ #4@)", r"\sum_{#3 \le #0 \le #4@}\left(#1\right)"), family)
            case t.Largest(args=(family, 1)):
                return self._fill(("max(#0)", r"\max\left\{#0\right\}"), family)
            case t.Slope():
                return self._fill(("slope(#0; at #1)", r"\left(#0\right)'\left(#1\right)"), *args)
            case t.Smooth():
                return self._fill(("(#0) has a slope at #1", r"\left(#0\right) \text{ has a slope at } #1"), *args)
            case f.Inverse():
                return self._print(_divided(expr))
            case f.Root(args=(x, q)):
                return self._fill(("sqrt(#0)", r"\sqrt{#0}") if q == 2 else ("root(#0, #1)", r"\sqrt[#1]{#0}"), x, q)
            case t.Assumption1(args=(of, floor)) if of == t.law:
                return self._fill(("Assumption 1, with hazard ≥ #0", r"\text{Assumption 1, with hazard} \ge #0"), floor)
            case t.Assumption2(args=(t.law,)):
                return self._fill(("#0", r"\text{#0}"), "Assumption 2")
        return self._fill(_NOTATION[name], *args) if name in _NOTATION else self._applied(name, args)

    def _clauses(self, formula: Any) -> Iterator[str]:
        """A conjunction's neighbours may make a chain of inequalities, or an equivalence."""
        waiting = list(formula.args)
        while waiting:
            one = waiting.pop(0)
            match waiting[:1] if isinstance(formula, f.Both) else [], one:
                case [f.If(args=(c, d))], f.If(args=(a, b)) if (a, b) == (d, c):
                    same = self._fill(("#0 ⇔ #1", r"#0 \iff #1"), self._inner(a), self._inner(b))
                    yield same if len(formula.args) == 2 else self._fill(("(#0)", r"\left(#0\right)"), same)
                case [f.AtMost(args=(c, _)) | f.Less(args=(c, _))], f.AtMost(args=(_, b)) | f.Less(args=(_, b)) if (
                    b == c
                ):
                    yield self._fill(_NOTATION[type(waiting[0]).__name__], one, waiting[0].args[1])
                case _:
                    yield self._inner(one)
                    continue
            waiting.pop(0)

    def _as_ordered_terms(self, total: sp.Expr, order: Any = None) -> list[sp.Expr]:
        """What is added comes before what is taken away, and numbers last."""
        return sorted(total.args, key=lambda term: (term.as_coeff_Mul()[0].is_negative, term.is_Rational))

    def _family(self, spellings: tuple[str, str], family: f.Each) -> str:
        condition = "" if family.args[1].args[1] == f.Both() else ", #2"
        text, latex = (spelling.replace("@", condition) for spelling in spellings)
        return self._bound((text, latex), family.args[:2], *family.args[2:])

    def _applied(self, name: str, args: tuple[Any, ...]) -> str:
        inside = ", ".join(map(self._print, args))
        if name in _OF_A_LAW or name in _OF_A_SAMPLE:
            sizes = [size for size in args[1:-1] if size != n]
            name, inside = (_OF_A_LAW | _OF_A_SAMPLE)[name], "; ".join(map(self._print, [args[-1], *sizes]))
            name = name if args[0] == t.law else self._fill(("#0_#1", "#0_{#1}"), name, args[0])
        elif len(name) > 1:
            name = self._fill(("#0", r"\mathrm{#0}"), name)
        return self._fill(("#0(#1)", r"#0\left(#1\right)"), name, inside) if args else name


def _is_exists(formula: Any) -> bool:
    inner = formula.args[0] if isinstance(formula, f.Not) else None
    return isinstance(inner, f.ForAll) and isinstance(inner.args[0].args[1], f.Not)


def _base(factor: sp.Expr) -> sp.Expr:
    return factor.base if factor.is_Pow else factor


def _divided(factor: sp.Expr) -> sp.Expr:
    base, power = factor.args if factor.is_Pow else (factor, 1)
    return sp.Pow(base.args[0], -power, evaluate=False) if isinstance(base, f.Inverse) else factor


class _Text(_Notation, StrPrinter):
    _style = 0

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return _GREEK.get(symbol.name, symbol.name)

    _print_Dummy = _print_Symbol

    def _print_Pow(self, power: sp.Pow, rational: bool = False) -> str:
        if power.exp.is_Integer and power.exp < -1:
            return f"1/{self._print(sp.Pow(power.base, -power.exp, evaluate=False))}"
        return str(super()._print_Pow(power, rational))

    def _print_Abs(self, size: sp.Abs) -> str:
        return f"|{self._print(size.args[0])}|"

    def parenthesize(self, item: Any, level: int, strict: bool = False) -> str:
        if (isinstance(item, f.Inverse) or (item.is_Pow and item.exp.is_negative)) and level >= PRECEDENCE["Mul"]:
            return f"({self._print(item)})"
        return str(super().parenthesize(item, level, strict))


class _Latex(_Notation, LatexPrinter):
    _style = 1


def _printed(printer: Any, formula: sp.Basic) -> str:
    printer._names = frozenset(getattr(one, "__name__", None) or one.name for one in f.variables(formula))
    return str(printer._print(formula))


def text(formula: sp.Basic) -> str:
    """
    >>> text(t.exists(t.x, t.P(f.AtMost(t.x, t.X(1))) <= 1 / t.x))
    'for some x: P(x ≤ X(1)) ≤ 1/x'
    """
    return _printed(_Text({"order": "none"}), formula).replace("**", "^").replace("*", "·")


def latex(formula: sp.Basic) -> str:
    return _printed(_Latex({"order": "none"}), formula)
