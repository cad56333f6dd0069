"""Theorem 8: the same argument as for Theorem 4, with Lemma 4."""

from bounds.symbols import C, H_tilde
from verify.library.derivations import lemma4
from verify.library.derivations.general.budget import from_tail
from verify.library.paper.theorem8 import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof


@derives(CLAIM, "error")
def error(p: Proof) -> None:
    from_tail(p, lemma4.both, H_tilde, C)
