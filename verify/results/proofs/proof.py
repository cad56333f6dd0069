"""The record of all that is known about the proofs of one claim.

A claim is a statement with one or more inequalities, its *parts*. The record joins two separate things. The
*derivations* are our own formal proofs, which a small trusted program (the kernel) checks, and they alone can make the
verdict `proved`. The *routes* are the proofs that Zhang and Ong's paper prints, audited step by step. So a claim can be
derived while its printed proof is broken.
"""

from reports.wording.counts import counted
from verify.results.proofs.audit import CheckedRoute
from verify.results.proofs.derivations import Derivation
from verify.results.record import Record
from verify.results.summary import summary


class Proof(Record):
    """The derivations of one claim, and the audit of its printed proofs."""

    status: str
    """`sound` if `standing` is `derived` or `cited`. Otherwise the fault in `as_printed`, if any, or `incomplete`."""
    as_printed: str | None
    """The worst status of the paper's proofs, including all that they appeal to, or None if it prints none."""
    depends_on: list[str]
    """The ids of the claims that its printed proofs appeal to, or if it has none, that its derivations use."""
    routes: list[CheckedRoute]
    """The printed proofs, and then each derivation in outline."""
    standing: str
    """The proof status of its weakest part: `derived`, `cited`, `argued` or `none`. See `PROOF_STATUSES`."""
    derivations: list[Derivation]
    """A derivation for each part."""

    def __repr__(self) -> str:
        lines = [_derivation_in_words(derivation) for derivation in self.derivations]
        if self.as_printed:
            lines.append(f"the paper's proof: {self.as_printed}")
        return summary(f"Proof: {self.standing}", lines, "See .derivations for each line, and .routes for the paper's.")


def _derivation_in_words(derivation: Derivation) -> str:
    """Return one line of a proof's summary."""
    words = f"part {derivation['name']}: {derivation['standing']}"
    if derivation["standing"] != "derived":
        return words
    lines = counted(len(derivation["lines"]), "line")
    rules = counted(len(derivation["rules"]), "rule")
    return f"{words}, in {lines} from {rules}"
