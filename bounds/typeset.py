"""LaTeX for an expression, close to how the paper writes it."""

import sympy as sp
from sympy.printing.latex import LatexPrinter

_NAMES = {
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


class _Printer(LatexPrinter):
    """Undoes two of SymPy's habits: splitting a square root, and multiplying a number into a sum."""

    def _print_Symbol(self, expr: sp.Symbol, style: str = "plain") -> str:
        return _NAMES.get(expr.name) or super()._print_Symbol(expr, style)

    def _print_Mul(self, expr: sp.Mul) -> str:
        roots = [factor for factor in expr.args if factor.is_Pow and factor.exp == sp.S.Half]
        if len(roots) < 2:
            return super()._print_Mul(expr)
        root = sp.Pow(sp.Mul(*(factor.base for factor in roots)), sp.S.Half, evaluate=False)
        others = [factor for factor in expr.args if factor not in roots]
        return super()._print_Mul(sp.Mul(*others, root, evaluate=False)) if others else self._print(root)

    def _print_Add(self, expr: sp.Add, order: str | None = None) -> str:
        content, rest = expr.primitive()
        if content.is_Integer and content > 1:
            return rf"{content} \left({self._print(rest)}\right)"
        return super()._print_Add(expr, order)

    def _as_ordered_terms(self, expr: sp.Add, order: str | None = None) -> list[sp.Expr]:
        terms = expr.as_ordered_terms()
        return sorted(terms, key=lambda term: (term.could_extract_minus_sign(), term.is_number))

    def _print_ExpBase(self, expr: sp.exp, exp: str | None = None) -> str:
        if sp.count_ops(expr.args[0]) < 3 or exp:
            return super()._print_ExpBase(expr, exp)
        return rf"\exp\left({self._print(expr.args[0])}\right)"


def latex(expr: sp.Basic) -> str:
    """`expr` in LaTeX."""
    return _Printer().doprint(expr)
