"""The worst-case log-MGF: dispersive order gives convex order."""

from bounds.symbols import lam
from verify.library.derivations.general.bernstein import left_mgf
from verify.library.derivations.general.sample import order_mgf
from verify.library.ours.sharp_mgf import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    p.qed(order_mgf(t=lam))


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    p.qed(left_mgf(t=lam))
