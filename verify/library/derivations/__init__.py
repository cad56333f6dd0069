"""The derivations that the kernel checks: a file for each claim, and in `general/` the lemmas that they share.

Nothing here is trusted. A derivation can only ask the kernel (the proof checker, in `verify.proofs`) for facts, so a
mistake loses a proof and cannot make one. `python -m verify steps CLAIM --lemmas` prints a claim's proof, and
docs/derivations.md says more.

The notation is that of `verify/proofs/theory/terms.py`, for n independent draws from one law:

    X(k)   the k-th largest draw            H, h   the law's cumulative hazard -log(1 - F), and its hazard rate
    S(k)   the spacing X(k) - X(k + 1)      R      the inverse of H
    Y(k)   H(X(k)), which is the k-th       L      a positive lower bound on h
           largest of n standard            Q      the quantile at the level tau, where H is H_at_Q = -log(1 - tau)
           exponentials                     b      a bound on n times the bias of the empirical quantile
    Z(k)   k·(Y(k) - Y(k + 1)), a           φ(x)   exp(x) - x - 1
           standard exponential             ζ(x)   1 + (x - 1)·exp(x)

*Assumption 1* is that the support is [0, ∞), and that h never falls and is at least L. *Assumption 2* is that the
density is continuously differentiable, of which the proofs use only that it is differentiable. An MGF is a moment
generating function E[exp(t·U)], and its argument t is the *tilt*.

A lemma is a function under `@lemma(name, premises..., shows=conclusion)`, or under `@derives(claim, part)`, which reads
the statement from a part (one inequality) of a claim. The function adds numbered lines to a proof `p`
(`verify/proofs/tactics/writing.py`):

    p.given                     the lines that state the premises, in their order
    p.by(theorem, ...)          the conclusion of a rule or a lemma, whose premises follow from the other arguments
    p.have(formula, ...)        a formula that follows by arithmetic from the other arguments
    p.qed(...)                  the goal, which follows by arithmetic from the arguments
    with p.suppose(A): ...      a case. After the block, each of its lines means "if A, then this"
    p.rises(z, f, low, high)    f is no less at z = high than at z = low, as its derivative is not negative
    p.induct(A, j, start, ±1)   A for each j from `start` up or down, from the base case and the step
    theorem(x=...), line(x=...) the theorem or the line, with other terms for some of its variables
    line.at(x)                  what a "for all" says at x
    line.of(x)                  what a "for some" says of its value x, for `suppose`
    line.for_some(x)            a line from such a block, with "for some x" in front of the supposition

A premise that an earlier line states outright is met without being cited. So a line that is given no name is there for
the premises of later ones. In a formula, &, | and ~ are "and", "or" and "not".
"""

import pkgutil
from functools import cache
from importlib import import_module

from verify.proofs.tactics.lemmas import Lemma


def derivations_of(claim_id: str) -> dict[str, Lemma]:
    """Return the derivation of each part of a built-in claim that has one, by the part's name."""
    module_name = claim_id.replace("-", "_")
    if module_name not in _claim_modules():
        return {}
    return {lemma.of.part_name: lemma for lemma in _lemmas_in(module_name) if lemma.of}


def every_lemma() -> list[Lemma]:
    """Return every lemma of this package, the shared ones first. The kernel checks none until it is used."""
    general = import_module(f"{__name__}.general")
    shared_modules = [f"general.{module.name}" for module in pkgutil.iter_modules(general.__path__)]
    return [lemma for module_name in (*shared_modules, *_claim_modules()) for lemma in _lemmas_in(module_name)]


@cache
def _claim_modules() -> tuple[str, ...]:
    """Return the names of the modules that lie directly in this package."""
    return tuple(module.name for module in pkgutil.iter_modules(__path__) if not module.ispkg)


def _lemmas_in(module_name: str) -> list[Lemma]:
    """Return the lemmas that a module defines, in their order, without those that it only imports."""
    module = import_module(f"{__name__}.{module_name}")
    lemmas = [value for value in vars(module).values() if isinstance(value, Lemma)]
    return [lemma for lemma in lemmas if lemma.script.__module__ == module.__name__]
