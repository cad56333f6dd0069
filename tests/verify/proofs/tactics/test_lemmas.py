"""A lemma is accepted only if its derivation shows its statement from its premises alone."""

import pytest

from verify.proofs.formulas import (
    Refused,
)
from verify.proofs.tactics.lemmas import check_derivation, lemma
from verify.proofs.theory.terms import x


def test_nothing_rests_on_itself_or_on_a_supposition():
    @lemma("circular", shows=x > 0)
    def circular(p):
        p.qed(circular)

    @lemma("wishful", shows=x > 0)
    def wishful(p):
        with p.suppose(x > 0):
            p.qed()

    @lemma("beside the point", shows=x > 0)
    def beside(p):
        p.have(x**2 >= 0)

    for faulty in (circular, wishful, beside):
        with pytest.raises((Refused, RecursionError)):
            check_derivation(faulty.script, faulty.said)
