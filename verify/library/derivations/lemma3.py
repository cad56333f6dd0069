"""Lemma 3: its rates are below those of the worst-case tails. That needs no floor on n."""

from bounds.symbols import tau
from verify.library.derivations.general.law import RISING
from verify.library.derivations.general.quantiles import FAR, both_tails, by_rate, tail_above, tail_below
from verify.library.paper.lemma3 import BOTH, CLAIM
from verify.proofs.formulas import Both
from verify.proofs.statements import in_kernel_terms, rank_condition
from verify.proofs.tactics.lemmas import derives, lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.terms import P


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    by_rate(p, tail_above)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    by_rate(p, tail_below)


@lemma(
    "Lemma 3, for every n",
    RISING,
    Both(tau < 1, rank_condition("paper")),
    shows=P(FAR) <= in_kernel_terms(BOTH.right),
    generalises="lemma3",
)
def every_n(p: Proof) -> None:
    by_rate(p, both_tails)


@derives(CLAIM, "two-sided")
def both(p: Proof) -> None:
    p.qed(every_n)
