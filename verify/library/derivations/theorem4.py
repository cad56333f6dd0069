"""Theorem 4. Early phases have too few draws for Lemma 3 as it is stated, so it is used without its floor on n."""

from bounds.symbols import H
from verify.library.derivations import lemma3
from verify.library.derivations.general.budget import from_tail
from verify.library.paper.theorem4 import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof


@derives(CLAIM, "error")
def error(p: Proof) -> None:
    from_tail(p, lemma3.every_n, H)
