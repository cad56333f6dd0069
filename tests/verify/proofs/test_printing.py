"""Formulas print in the notation that a reader expects."""

from bounds.symbols import k
from verify.proofs import printing
from verify.proofs.formulas import (
    Both,
    Less,
    formal,
)
from verify.proofs.theory.terms import E, P, X, x, y


def test_formulas_print_as_a_reader_would_write_them():
    assert printing.text(Both(x >= 0, x < y) & Less(P(X(k) - E(X(k)) >= x), formal(1 / (y - 1) ** 2))) == (
        "0 ≤ x < y and P(x ≤ X(k) - E[X(k)]) < 1/(y - 1)^2"
    )
    assert printing.text(formal(x / (y * (1 - x)))) in ("x/(y·(1 - x))", "x/((1 - x)·y)")
