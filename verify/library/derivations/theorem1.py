"""Theorem 1: the bias of the empirical quantile is at most b/n.

The constant b is defined as the least bound on n times the bias, over all n. So all that must be shown is that there is
such a bound, which `general/bias.py` does. The claim is stated with `b_upper`, which is any number at least b.

The empirical τ-quantile is X(k), the k-th largest of n draws, with k = ⌊n(1 − τ)⌋. `Bounds(law, tau, b)` says that
n·|E[X(k)] − Q| ≤ b at every n, for the true quantile Q. Assumption 1 is that the hazard rate never falls and starts
above 0, and Assumption 2 that the density is continuously differentiable.

`paper/theorem1.py` has the statement. Each function under `@derives` writes a proof into `p`. The kernel (the proof
checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
`derivations/__init__.py` has the notation, and says how to read a proof.
"""

from bounds.symbols import b, k, n, tau
from verify.library.derivations.general.bias import b_is_finite
from verify.library.derivations.general.sample import order_mean
from verify.library.paper.theorem1 import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof, definition, definition_body
from verify.proofs.theory.terms import Bounds, law


@derives(CLAIM, "bias")
def bias(p: Proof) -> None:
    """Some number bounds n times the bias, so b does. Take that at the claim's n and k."""
    # This premise comes after Assumption 1, τ < 1, the two inequalities that fix k, and Assumption 2.
    b_is_a_bound_if_any_is = p.given[5]
    is_a_bound = Bounds(law, tau, b)
    at_every_size = p.have(definition_body(is_a_bound), b_is_finite, b_is_a_bound_if_any_is, definition(is_a_bound))
    p.qed(order_mean, at_every_size.at(n, k))
