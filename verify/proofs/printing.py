"""The kernel's terms and formulas as plain text and as LaTeX, for people to read. No proof depends on this file.

`text` and `latex` extend SymPy's two printers, which go on printing sums, products and powers. They undo what the
kernel does for its own sake: a bound variable gets a letter, "not for all x, not" becomes "for some x", `Inverse`
becomes a fraction, and a term's law and sample size are left out where they are the symbols `law` and n. `LEGEND`
explains the notation, and `theory/terms.py` gives the meaning of each node.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar, Literal, NamedTuple

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.printer import Printer
from sympy.printing.str import StrPrinter

from bounds.symbols import H, H_tilde, log_bar, n
from verify.proofs.formulas import (
    AtMost,
    Both,
    Each,
    Either,
    Equal,
    Fn,
    ForAll,
    Formula,
    If,
    Inverse,
    Less,
    Named,
    Not,
    Root,
    name_of,
    variables,
)
from verify.proofs.theory import terms

LEGEND = (
    "X(k) is the k-th largest of the n draws x(1), …, x(n), and S(k) = X(k) − X(k + 1). h(x) is the hazard, H(x) "
    "its integral and R the inverse of that, so Q = R(−log(1 − τ)). Y(k) = H(X(k)) and Z(k) = k·(Y(k) − Y(k + 1)). "
    "X(k; N) is among N draws, and X_i belongs to arm i. A slope is a derivative from the right. "
    "largest(r; …) is the r-th largest member of a family. H^τ is no function, but the complexity of a set of arms. "
    "A line that stands under a supposition (│) is cited from outside as “if that, then this”."
)
"""The explanation of the notation that is shown above a derivation."""


def text(formula: sp.Basic) -> str:
    """Return a formula or a term as one line of plain text.

    >>> text(terms.exists(terms.x, terms.P(AtMost(terms.x, terms.X(1))) <= 1 / terms.x))
    'for some x: P(x ≤ X(1)) ≤ 1/x'
    """
    return _TextPrinter().whole(formula).replace("**", "^").replace("*", "·")


def latex(formula: sp.Basic) -> str:
    """Return a formula or a term as LaTeX, without dollar signs."""
    return _LatexPrinter().whole(formula)


# Notation


class _Template(NamedTuple):
    """How something is written in each of the two forms. #0, #1 and so on mark the places of its arguments."""

    text: str
    latex: str


_TEMPLATES = {
    "P": _Template("P(#0)", r"\mathbb{P}\left(#0\right)"),
    "E": _Template("E[#0]", r"\mathbb{E}\left[#0\right]"),
    "Integrable": _Template("E|#0| < ∞", r"\mathbb{E}\left|#0\right| < \infty"),
    "Independent": _Template("#0 ⫫ #1", r"#0 \perp #1"),
    "Exponential": _Template("#0 ~ Exp(1)", r"#0 \sim \mathrm{Exp}(1)"),
    "Surely": _Template("surely (#0)", r"\text{surely }\left(#0\right)"),
    "When": _Template("(#1 if #0, else #2)", r"\left(#1 \text{ if } #0 \text{, else } #2\right)"),
    "Choose": _Template("C(#0, #1)", r"\binom{#0}{#1}"),
    "Largest": _Template("largest(#1; #0)", r"\mathrm{largest}_{#1}\left\{#0\right\}"),
    "Power": _Template("(#0)^(#1)", r"\left(#0\right)^{#1}"),
    "Root": _Template("root(#0, #1)", r"\sqrt[#1]{#0}"),
    "Log": _Template("log(#0)", r"\log\left(#0\right)"),
    "Slope": _Template("slope(#0; at #1)", r"\left(#0\right)'\left(#1\right)"),
    "Smooth": _Template("(#0) has a slope at #1", r"\left(#0\right) \text{ has a slope at } #1"),
    "Assumption1": _Template("Assumption 1 (arm #0, hazard ≥ #1)", r"\text{Assumption 1}\left(#0, #1\right)"),
    "Assumption2": _Template("Assumption 2 (arm #0)", r"\text{Assumption 2}\left(#0\right)"),
    "Not": _Template("not (#0)", r"\neg\left(#0\right)"),
    "AtMost": _Template("#0 ≤ #1", r"#0 \le #1"),
    "Less": _Template("#0 < #1", "#0 < #1"),
    "Equal": _Template("#0 = #1", "#0 = #1"),
}
"""The general notation for a node, by the name of its class. The templates below are for special cases."""

_WORDS = _Template("#0", r"\text{#0}")
_SPACED_WORD = _Template(" #0 ", r" \text{ #0 } ")
_LONG_NAME = _Template("#0", r"\mathrm{#0}")
_SUBSCRIPT = _Template("#0_#1", "#0_{#1}")
_CALL = _Template("#0(#1)", r"#0\left(#1\right)")
_BRACKETS = _Template("(#0)", r"\left(#0\right)")
_IMPLICATION = _Template("if #0, then #1", r"\text{if } #0 \text{, then } #1")
_EQUIVALENCE = _Template("#0 ⇔ #1", r"#0 \iff #1")
_NOT_EQUAL = _Template("#0 ≠ #1", r"#0 \ne #1")
_SQUARE_ROOT = _Template("sqrt(#0)", r"\sqrt{#0}")
_MAXIMUM = _Template("max(#0)", r"\max\left\{#0\right\}")
_ASSUMPTION_1_OF_THE_LAW = _Template("Assumption 1, with hazard ≥ #0", r"\text{Assumption 1, with hazard} \ge #0")

# Here #0 is the variable, and #1 is the body.
_FOR_ALL = _Template("for all #0: #1", r"\forall #0:\ #1")
_FOR_SOME = _Template("for some #0: #1", r"\exists #0:\ #1")
_FUNCTION = _Template("#0 ↦ #1", r"#0 \mapsto #1")

# Here #0 is the index, #1 is the value, and #3 and #4 are the ends. Any condition, #2, takes the place of @.
_FAMILY = _Template("#1 for #3 ≤ #0 ≤ #4@", r"#1 : #3 \le #0 \le #4@")
_COUNT = _Template("count(#3 ≤ #0 ≤ #4@)", r"\left|\left\{#3 \le #0 \le #4@\right\}\right|")
_SUM = _Template("Σ(#1 for #3 ≤ #0 ≤ #4@)", r"\sum_{#3 \le #0 \le #4@}\left(#1\right)")

_LETTERS = {
    "Cumulative": "H",
    "Hazard": "h",
    "Transform": "R",
    "Draw": "x",
    "Order": "X",
    "Spacing": "S",
    "Standard": "Y",
    "Step": "Z",
}
"""The letter for each name whose first argument is a law. The last four take the size of a sample next."""

_SYMBOLS = {
    H: _Template("H^τ", r"H^{\tau}"),
    H_tilde: _Template("H_tilde", r"\tilde{H}^{\tau}"),
    log_bar: _Template("log_bar", r"\overline{\log}(K)"),
}
"""Symbols of the bandit bounds, as Zhang and Ong write them. A bare H would read as the hazard's integral."""

_GREEK = {"lambda": "λ", "tau": "τ", "epsilon": "ε", "gamma": "γ", "mu": "μ", "delta": "δ", "eta": "η", "theta": "θ"}

# The letters that a bound variable may get, in order of preference.
_INTEGER_LETTERS = "ijlrabcdefgh"
_REAL_LETTERS = "xyuvzwabcdefgh"


# The printers


class _KernelPrinter(Printer):
    """What the two printers share. It prints the kernel's own nodes, and passes the rest on to SymPy's printer."""

    _form: ClassVar[Literal["text", "latex"]]

    def __init__(self) -> None:
        super().__init__({"order": "none"})
        self._names_in_use: frozenset[str] = frozenset()

    def whole(self, formula: sp.Basic) -> str:
        """Print a whole formula, whose bound variables then avoid the names of its free ones."""
        self._names_in_use = frozenset(map(name_of, variables(formula)))
        return str(self._print(formula))

    def _print(self, expr: sp.Basic, **settings: Any) -> str:
        """Print any node. SymPy calls this for each child, and passes `exp` if the child is the base of a power."""
        if isinstance(expr, sp.Symbol) and expr in _SYMBOLS:
            return self._fill(_SYMBOLS[expr])
        if isinstance(expr, Named | Formula | Fn | Each):
            printed = self._kernel_node(expr)
            return rf"\left({printed}\right)^{{{settings['exp']}}}" if settings.get("exp") else printed
        if isinstance(expr, sp.Mul | sp.Pow):
            factors = sp.Mul.make_args(expr)
            if any(map(_is_power_of_inverse, factors)):
                expr = sp.Mul(*map(_as_negative_power, factors), evaluate=False)
        return str(super()._print(expr, **settings))

    def _as_ordered_terms(self, total: sp.Expr, order: str | None = None) -> list[sp.Expr]:
        """Order the terms of a sum for SymPy: what is added comes before what is taken away, and numbers last."""

        def place(term: sp.Expr) -> tuple[bool, bool]:
            coefficient, _ = term.as_coeff_Mul()
            return coefficient.is_negative, term.is_Rational

        return sorted(total.args, key=place)

    def _fill(self, template: _Template, *arguments: sp.Basic | str) -> str:
        """Put arguments in the places of a template. One that is a string is taken as already printed."""
        printed = [argument if isinstance(argument, str) else self._print(argument) for argument in arguments]
        pattern = template.text if self._form == "text" else template.latex
        return re.sub(r"#(\d)", lambda place: printed[int(place[1])], pattern)

    def _kernel_node(self, expr: sp.Basic) -> str:
        special = self._special_formula(expr) if isinstance(expr, Formula) else self._special_term(expr)
        if special is not None:
            return special
        name = type(expr).__name__
        if name in _TEMPLATES:
            return self._fill(_TEMPLATES[name], *expr.args)
        if name in _LETTERS:
            return self._of_a_law(_LETTERS[name], expr.args)
        return self._application(name, expr.args)

    def _special_formula(self, formula: Formula) -> str | None:
        """Print a formula that has no entry in `_TEMPLATES` or has a shorter notation. Return None for any other."""
        match formula:
            case Both():
                return (
                    self._joined("and", self._conjuncts(formula.args)) if formula.args else self._fill(_WORDS, "true")
                )
            case Either():
                disjuncts = map(self._operand, formula.args)
                return self._joined("or", disjuncts) if formula.args else self._fill(_WORDS, "false")
            case If(premise=premise, conclusion=conclusion):
                if premise == Both():
                    return self._print(conclusion)
                printed_premise = self._print(premise) if isinstance(premise, Both) else self._operand(premise)
                return self._fill(_IMPLICATION, printed_premise, conclusion)
            case Not(operand=ForAll(condition=fails_at)) if _is_existential(formula):
                variable = self._unused_variable(fails_at)
                return self._fill_binding(_FOR_SOME, variable, fails_at(variable).operand)
            case Not(operand=Equal(left=left, right=right)):
                return self._fill(_NOT_EQUAL, left, right)
            case ForAll(condition=condition):
                variable = self._unused_variable(condition)
                return self._fill_binding(_FOR_ALL, variable, condition(variable))
        if isinstance(formula, terms.Assumption1):
            law, least_hazard = formula.args
            if law == terms.law:
                return self._fill(_ASSUMPTION_1_OF_THE_LAW, least_hazard)
        if formula == terms.Assumption2(terms.law):
            return self._fill(_WORDS, "Assumption 2")
        return None

    def _special_term(self, expr: sp.Basic) -> str | None:
        """Print a term, a function or a family that has a notation of its own. Return None for any other."""
        match expr:
            case Fn():
                variable = self._unused_variable(expr)
                return self._fill_binding(_FUNCTION, variable, expr(variable))
            case Each():
                return self._family(_FAMILY, expr)
            case terms.Sum(family=family):
                return self._family(_COUNT if family.value.body == 1 else _SUM, family)
            case terms.Largest(family=family, rank=1):
                return self._fill(_MAXIMUM, family)
            case Inverse():
                return self._print(_as_negative_power(expr))
            case Root(radicand=radicand, degree=2):
                return self._fill(_SQUARE_ROOT, radicand)
        return None

    # Connectives

    def _joined(self, word: str, clauses: Iterator[str]) -> str:
        return self._fill(_SPACED_WORD, word).join(clauses)

    def _operand(self, formula: Formula) -> str:
        """Print the operand of a connective, in brackets if it has a connective or a quantifier itself."""
        is_compound = isinstance(formula, If | ForAll | Both | Either) or _is_existential(formula)
        return self._fill(_BRACKETS, formula) if is_compound and formula.args else self._print(formula)

    def _conjuncts(self, parts: Sequence[Formula]) -> Iterator[str]:
        """Print the parts of a conjunction, with two neighbours as one where they have a joint notation."""
        remaining = list(parts)
        while remaining:
            part = remaining.pop(0)
            joint = self._pair(part, remaining[0], is_alone=len(parts) == 2) if remaining else None
            if joint is None:
                yield self._operand(part)
            else:
                remaining.pop(0)
                yield joint

    def _pair(self, first: Formula, second: Formula, is_alone: bool) -> str | None:
        """Print two conjuncts as "A ⇔ B" or as a chain "a ≤ b < c", or return None if they are neither."""
        if isinstance(first, If) and isinstance(second, If):
            is_converse = first.premise == second.conclusion and first.conclusion == second.premise
            if is_converse:
                equivalence = self._fill(_EQUIVALENCE, self._operand(first.premise), self._operand(first.conclusion))
                return equivalence if is_alone else self._fill(_BRACKETS, equivalence)
        if isinstance(first, AtMost | Less) and isinstance(second, AtMost | Less) and first.right == second.left:
            return self._fill(_TEMPLATES[type(second).__name__], first, second.right)
        return None

    # Bound variables

    def _unused_variable(self, function: Fn) -> sp.Symbol:
        """Return a symbol to show for a function's variable, whose name is not that of any variable in scope."""
        is_integer = function.variable.is_integer
        letters = _INTEGER_LETTERS if is_integer else _REAL_LETTERS
        unused = (letter for letter in letters if letter not in self._names_in_use)
        return sp.Symbol(next(unused, f"x_{len(self._names_in_use)}"), real=True, integer=is_integer)

    def _fill_binding(self, template: _Template, variable: sp.Symbol, *arguments: sp.Basic) -> str:
        """Fill a template that binds a variable, whose name is in use while the arguments are printed."""
        outer_names = self._names_in_use
        self._names_in_use = outer_names | {variable.name}
        printed = self._fill(template, variable, *arguments)
        self._names_in_use = outer_names
        return printed

    def _family(self, template: _Template, family: Each) -> str:
        condition = "" if family.condition.body == Both() else ", #2"
        template = _Template(template.text.replace("@", condition), template.latex.replace("@", condition))
        index = self._unused_variable(family.value)
        return self._fill_binding(
            template, index, family.value(index), family.condition(index), family.first, family.last
        )

    # Names with arguments

    def _of_a_law(self, letter: str, arguments: Sequence[sp.Expr]) -> str:
        """Print X(k), with a subscript for a law other than `law`, and as X(k; N) for a sample size other than n."""
        law, *sizes, argument = arguments
        shown = [argument, *(size for size in sizes if size != n)]
        name = letter if law == terms.law else self._fill(_SUBSCRIPT, letter, law)
        return self._fill(_CALL, name, "; ".join(map(self._print, shown)))

    def _application(self, name: str, arguments: Sequence[sp.Basic]) -> str:
        printed_name = self._fill(_LONG_NAME, name) if len(name) > 1 else name
        if not arguments:
            return printed_name
        return self._fill(_CALL, printed_name, ", ".join(map(self._print, arguments)))


class _TextPrinter(_KernelPrinter, StrPrinter):
    """Plain text. SymPy finds the methods `_print_<class>` by their names."""

    _form = "text"

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return _GREEK.get(symbol.name, symbol.name)

    _print_Dummy = _print_Symbol

    def _print_Pow(self, power: sp.Pow, rational: bool = False) -> str:
        """Print 1/x**2 where SymPy would print x**(-2)."""
        if power.exp.is_Integer and power.exp < -1:
            return f"1/{self._print(sp.Pow(power.base, -power.exp, evaluate=False))}"
        return str(super()._print_Pow(power, rational))

    def _print_Abs(self, absolute_value: sp.Abs) -> str:
        (argument,) = absolute_value.args
        return f"|{self._print(argument)}|"

    def parenthesize(self, item: sp.Basic, level: int, strict: bool = False) -> str:
        """Put brackets round a reciprocal inside a product or a power. SymPy does not know that it prints as 1/x."""
        is_reciprocal = isinstance(item, Inverse) or (item.is_Pow and item.exp.is_negative)
        if is_reciprocal and level >= PRECEDENCE["Mul"]:
            return f"({self._print(item)})"
        return str(super().parenthesize(item, level, strict))


class _LatexPrinter(_KernelPrinter, LatexPrinter):
    _form = "latex"


def _is_existential(formula: Formula) -> bool:
    """Whether it has the form "not (for all x, not A)"."""
    match formula:
        case Not(operand=ForAll(condition=Fn(body=Not()))):
            return True
    return False


def _is_power_of_inverse(factor: sp.Expr) -> bool:
    return isinstance(factor.base if factor.is_Pow else factor, Inverse)


def _as_negative_power(factor: sp.Expr) -> sp.Expr:
    """Return Inverse(x)**p as x**-p, which SymPy prints as a fraction. Any other factor is returned as it is."""
    base, power = (factor.base, factor.exp) if factor.is_Pow else (factor, 1)
    return sp.Pow(base.argument, -power, evaluate=False) if isinstance(base, Inverse) else factor
