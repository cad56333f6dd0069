"""Lemma 3: the tails of the empirical quantile, in terms of the sample size n.

`general/quantiles.py` bounds the tails by exp(−kL²ε²/(2 + Lε)) on the right, and by exp(−n(1 − τ)L²ε²/(2τ)) on the
left. With k = ⌊n(1 − τ)⌋ ≥ 1, the lemma's exponents are smaller in size, which is a matter of arithmetic. That does not
need the lemma's condition n ≥ 4/(1 − τ).

The empirical τ-quantile is the k-th largest of n draws, and ε is its distance from the true one. L > 0 is a lower bound
on the law's hazard rate, which never falls (the paper's Assumption 1). `conclude_by_rate` reads the rate r from a goal
P(…) ≤ c·exp(−r), and has arithmetic show that r is at most the rate of the lemma that it is given.

`paper/lemma3.py` has the statement. Each function under `@lemma` or `@derives` writes a proof into `p`. The kernel (the
proof checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
`derivations/__init__.py` has the notation, and says how to read a proof.
"""

from bounds.symbols import tau
from verify.library.derivations.general.law import RISING_HAZARD
from verify.library.derivations.general.quantiles import TOO_FAR, both_tails, conclude_by_rate, tail_above, tail_below
from verify.library.paper.lemma3 import BOTH, CLAIM
from verify.proofs.formulas import Both
from verify.proofs.statements import in_kernel_terms, rank_condition
from verify.proofs.tactics.lemmas import derives, lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.terms import P


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    conclude_by_rate(p, tail_above)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    conclude_by_rate(p, tail_below)


@lemma(
    "Lemma 3, for every n",
    RISING_HAZARD,
    Both(tau < 1, rank_condition("paper")),
    shows=P(TOO_FAR) <= in_kernel_terms(BOTH.right),
    generalises="lemma3",
)
def every_n(p: Proof) -> None:
    """The two-sided bound holds without the condition on n. Theorem 4 needs that for its early phases."""
    conclude_by_rate(p, both_tails)


@derives(CLAIM, "two-sided")
def both(p: Proof) -> None:
    p.qed(every_n)
