"""Proposition 2: the spacing S(k) = X(k) − X(k + 1) has a mean of at most 1/(kL), if the hazard rate is at least L.

X(k) is the k-th largest of n draws, from a law whose hazard rate never falls. By Rényi's representation, S(k) lies
between 0 and Z(k)/(kL), where Z(k) is a standard exponential, whose mean is 1. `dominated_by` takes means in that pair
of inequalities.

`paper/proposition2.py` has the statement. Each function under `@derives` writes a proof into `p`. The kernel (the proof
checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
`derivations/__init__.py` has the notation, and says how to read a proof.
"""

from bounds.symbols import L, k
from verify.library.derivations.general.means import dominated_by, exponential_moments
from verify.library.derivations.general.sample import renyi, spacing_representation
from verify.library.paper.proposition2 import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.terms import S, Z


@derives(CLAIM, "spacing")
def mean_spacing(p: Proof) -> None:
    p.by(renyi(k))
    mean_of_Z = p.by(exponential_moments(U=Z(k)))
    comparison = p.by(dominated_by(S(k), (1 / (k * L), Z(k))), spacing_representation)
    p.qed(mean_of_Z, comparison)
