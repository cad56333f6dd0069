"""The records of what is known about proofs.

derivations  our own formal proofs, which the kernel checks, and from which alone a claim is `proved`
audit        the steps of the paper's printed proofs, each judged by itself
proof        `Proof`, which holds both of those for one claim
errata       the paper's errors, each with the computation that confirms it
"""

from verify.results.proofs.audit import CheckedRoute, CheckedStep, Tally
from verify.results.proofs.derivations import (
    PROOF_STATUSES,
    STATUSES_THAT_PROVE,
    Derivation,
    DerivedLine,
    Exported,
    StatedRule,
)
from verify.results.proofs.errata import CheckedErratum, CheckedEvidence, CheckedFormula, CheckedSide
from verify.results.proofs.proof import Proof

__all__ = [
    "PROOF_STATUSES",
    "STATUSES_THAT_PROVE",
    "CheckedErratum",
    "CheckedEvidence",
    "CheckedFormula",
    "CheckedRoute",
    "CheckedSide",
    "CheckedStep",
    "Derivation",
    "DerivedLine",
    "Exported",
    "Proof",
    "StatedRule",
    "Tally",
]
