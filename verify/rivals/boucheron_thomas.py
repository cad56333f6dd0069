"""Boucheron and Thomas (2012): the right tail of the median of n centred absolute Gaussians, for even n."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import sympy as sp
from sympy import Eq, exp, log, pi, sqrt

from bounds.laws import Law, distribution
from bounds.symbols import L, gamma, k, n
from verify.claim import Claim, Part
from verify.quantities import OrderRight
from verify.request import Params, Request
from verify.settings.base import Assumption, Model
from verify.settings.sample_model import SampleModel
from verify.settings.samples import Ranks


class _HalfNormal(SampleModel):
    def unmet(self, assumes: Sequence[Assumption], used: frozenset[sp.Symbol]) -> str | None:
        return None if self.subject.name.startswith("absgauss(0,") else "the law is not a centred absolute Gaussian"


@dataclass(frozen=True)
class HalfNormals(Ranks):
    any_law: ClassVar[bool] = False

    def subjects(self, request: Request, assumes: Sequence[Assumption]) -> Sequence[Law]:
        return [
            distribution(spec) for spec in request.subjects or ("absgauss(0,1)", "absgauss(0,2)", "absgauss(0,0.01)")
        ]

    def model(self, subject: Law, params: Params, request: Request, certified: bool = True) -> Model:
        return _HalfNormal(subject, params, request, certified)


variance = 2 / (pi * L**2)  # sigma², as L = sqrt(2/pi)/sigma
v = 8 * variance / (n * log(2))

RIGHT = Part("right", OrderRight(sqrt(2 * v * gamma) + 2 * gamma * sqrt(v / n)), exp(-gamma), where=Eq(n, 2 * k))

CLAIM = Claim(
    "boucheron-thomas",
    "Boucheron and Thomas",
    HalfNormals(),
    (RIGHT,),
    note="Only for the median of a centred absolute Gaussian, and only on the right. It needs σ.",
)
