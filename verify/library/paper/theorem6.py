"""Theorem 6: Rényi's representation. Both parts are equalities, so each case is settled exactly.

One part says that two neighbouring order statistics of standard exponentials have the joint law of sums of independent
exponentials. The other says that the inverse of the cumulative hazard takes them to the order statistics of any law.
`paper/__init__.py` has the notation, and says how to read a `Part`.
"""

from sympy import Rational

from bounds.symbols import k, lam, mu, n, x
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.quantities import Above, JointLaplace, RenyiAbove, RenyiLaplace, spread

EXPONENTIAL = Part(
    "exponential",
    JointLaplace(lam, mu),
    RenyiLaplace(lam, mu),
    where=k < n,
    sweep={lam: (Rational(1, 2),), mu: (3,)},
    equality=True,
)
TRANSFORM = Part("transform", Above(x), RenyiAbove(x), sweep={x: (spread, 4 * spread)}, equality=True)

CLAIM = Claim(
    "theorem6",
    "Rényi's representation",
    Ranks(sizes=(2, 5, 20), most=100),
    (TRANSFORM, EXPONENTIAL),
    assumes=(ASSUMPTION_1,),
    note="The cases compare the joint Laplace transform of two neighbours, and the law of each rank. "
    "The paper cites Boucheron and Thomas for this.",
)
