"""LaTeX for a SymPy expression, close to how Zhang and Ong's paper writes it.

The methods of `_Printer` override those of SymPy's `LatexPrinter`, which calls them by name. They change only how an
expression is laid out, and never its value.
"""

import sympy as sp
from sympy.printing.latex import LatexPrinter

_SYMBOL_NAMES = {
    "v_r": "v^r",
    "v_l": "v^l",
    "c_r": "c^r",
    "b_upper": r"b_{\mathrm{upper}}",
    "alpha_tilde": r"\tilde{\alpha}",
    "beta_tilde": r"\tilde{\beta}",
    "H": r"H^\tau",
    "H_tilde": r"\tilde{H}^\tau",
    "log_bar": r"\overline{\log}(K)",
    "budget": "N",
}

_LONG_EXPONENT = 3
"""From this many operations on, an exponent is written inside exp(...) and not as a superscript."""


class _Printer(LatexPrinter):
    def _print_Symbol(self, expr: sp.Symbol, style: str = "plain") -> str:
        return _SYMBOL_NAMES.get(expr.name) or super()._print_Symbol(expr, style)

    def _print_Mul(self, expr: sp.Mul) -> str:
        """Put square roots under one sign. SymPy splits sqrt(2·v·γ) into three.

        That keeps the value wherever the roots are real.
        """
        roots = [factor for factor in expr.args if factor.is_Pow and factor.exp == sp.S.Half]
        if len(roots) < 2:
            return super()._print_Mul(expr)
        radicand = sp.Mul(*(root.base for root in roots))
        joint_root = sp.Pow(radicand, sp.S.Half, evaluate=False)
        other_factors = [factor for factor in expr.args if factor not in roots]
        if not other_factors:
            return self._print(joint_root)
        return super()._print_Mul(sp.Mul(*other_factors, joint_root, evaluate=False))

    def _print_Add(self, expr: sp.Add, order: str | None = None) -> str:
        """Take a common whole factor out of a sum. SymPy multiplies 4(1 + τ) out."""
        common_factor, rest = expr.primitive()
        if common_factor.is_Integer and common_factor > 1:
            return rf"{common_factor} \left({self._print(rest)}\right)"
        return super()._print_Add(expr, order)

    def _as_ordered_terms(self, expr: sp.Add, order: str | None = None) -> list[sp.Expr]:
        """Put added terms before subtracted ones, and within each group put numbers last."""
        terms = expr.as_ordered_terms()
        return sorted(terms, key=lambda term: (term.could_extract_minus_sign(), term.is_number))

    def _print_ExpBase(self, expr: sp.exp, exp: str | None = None) -> str:
        """`exp` is SymPy's name for a power to which the whole exponential is raised."""
        if exp or sp.count_ops(expr.exp) < _LONG_EXPONENT:
            return super()._print_ExpBase(expr, exp)
        return rf"\exp\left({self._print(expr.exp)}\right)"


def latex(expr: sp.Basic) -> str:
    """Write `expr` in LaTeX."""
    return _Printer().doprint(expr)
