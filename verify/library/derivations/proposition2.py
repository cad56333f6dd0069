"""Proposition 2: the spacing is at most an exponential with rate kL."""

from bounds.symbols import L, k
from verify.library.derivations.general.means import bounded, exponential_moments
from verify.library.derivations.general.sample import renyi, spacing
from verify.library.paper.proposition2 import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.terms import S, Z


@derives(CLAIM, "spacing")
def mean_spacing(p: Proof) -> None:
    p.by(renyi(k))
    p.qed(p.by(exponential_moments(U=Z(k))), p.by(bounded(S(k), (1 / (k * L), Z(k))), spacing))
