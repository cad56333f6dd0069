"""Lemma 3: the tails of the empirical quantile, in terms of the sample size n.

The empirical τ-quantile is the k-th largest of n draws, with k = ⌊n(1 − τ)⌋ ≥ 1, and ε is its distance from the true
one. L > 0 is a lower bound on the law's hazard rate, which never falls (the paper's Assumption 1). The *rate* of a
bound c·exp(−r) is r. With u = L²ε², the rates are

            in `general/quantiles.py`   in Lemma 3
    right   k·u/(2 + Lε)                n(1 − τ)·u/(2(8/3 + βε))
    left    n(1 − τ)·u/(2τ)             at most n(1 − τ)·u/(2α)
    both    the lesser of those two     n(1 − τ)·u/(2(α + βε))

The paper's constants have α ≥ 4 and β ≥ 8L/3, and k ≥ 1 gives k ≥ n(1 − τ)/2. So in each row Lemma 3's rate is the
smaller, even without its condition n ≥ 4/(1 − τ). `conclude_by_rate` reads the goal's rate, and has arithmetic show
that it is at most the rate of the lemma that is passed in.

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
