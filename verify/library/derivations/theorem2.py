"""Theorem 2: Lemmas 1 and 2, shifted by the bias."""

from typing import Any

from bounds.symbols import b
from verify.library.derivations import lemma1, lemma2, theorem1
from verify.library.derivations.general.chernoff import event_in
from verify.library.derivations.general.means import within
from verify.library.paper.theorem2 import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof


def _shifted(p: Proof, tail: Any) -> None:
    about_mean = p.by(within(event_in(p.goal), event_in(tail.conclusion)), theorem1.bias(b_upper=b))
    p.qed(about_mean, tail)


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    _shifted(p, lemma1.tail)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    _shifted(p, lemma2.tail)
