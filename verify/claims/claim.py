"""A claim as data: its inequalities, what it assumes, and what it ranges over.

A `Claim` holds `Part`s, each an inequality between two SymPy expressions in the terms of `verify.claims.terms`. The
statements of the paper (Zhang and Ong, 2021) and a user's are the same kind of object, and `verify.checking` decides
both, one *case* at a time: a part at one point, such as a law with a value for each parameter. Claims and parts are
immutable, so edit one with `dataclasses.replace`.

In the formulas, X(k) is the k-th largest of n draws and L is the infimum of the law's hazard rate. The paper's
constants, such as v_r and v_l, are symbols, and `bounds.constants` has their formulas.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import sympy as sp
from sympy import Rational

from bounds.constants import expanded
from bounds.symbols import L, epsilon, epsilon_or_zero, gamma, k, lam, v_l
from verify.claims.assumptions import Assumption
from verify.claims.definitions import folded, with_survival, without_shortcuts
from verify.claims.quantities import Probability, Quantity, Tail
from verify.claims.scales import spread
from verify.claims.settings import Setting
from verify.claims.terms import Functional, LawDeviation, LawMean, OfLaw, P

_DEFAULT_RADII = (
    # On the scale of the order statistic's own standard deviation:
    spread / 4,
    spread,
    3 * spread,
    # On the scale of the paper's bounds, whose variance factor is 2/(k·L²):
    2 / (L * sp.sqrt(k)),
    8 / (L * sp.sqrt(k)),
    40 / (L * sp.sqrt(k)),
)

DEFAULT_SWEEP: Mapping[sp.Symbol, Sequence[sp.Expr]] = {
    gamma: (Rational(1, 1000), Rational(1, 20), Rational(3, 10), Rational(1), Rational(3), Rational(20), Rational(300)),
    epsilon: _DEFAULT_RADII,
    epsilon_or_zero: _DEFAULT_RADII,
    lam: (1 / (2 * spread), 4 / spread),
}
"""The default values of the standard free parameters: γ in a bound exp(-γ), a deviation's size ε, and the λ of an MGF.

`spread` is roughly the standard deviation of X(k). The values choose which cases are tried, and have no bearing on the
outcome of any one.
"""

_EFFORT_OF_AN_EMPTY_CASE = 0.1
"""About how many milliseconds a case takes apart from its quantities. The outcome of a case does not depend on it."""


@dataclass(frozen=True)
class Part:
    """One inequality of a claim, by default `left <= right`, with the region in which it is claimed.

    >>> import sympy as sp
    >>> from bounds.symbols import L, epsilon, k, n
    >>> from verify.claims.terms import E, P, X
    >>> part = Part("tail", P(X(k) - E(X(k)) >= epsilon), sp.exp(-k * L * epsilon), where=k < n)
    >>> part.left, part.sign, part.condition
    (OrderRight(epsilon), '<=', k < n)
    >>> list(part.ranges)
    [epsilon]
    """

    name: str
    """What results call the part. It tells the parts of one claim apart."""
    left: sp.Expr
    """The left side. A term in it that defines a built-in quantity is replaced by that quantity, which is faster."""
    right: sp.Expr
    """The right side, with the same replacement."""
    where: sp.Basic = sp.true
    """The condition under which the part is claimed. A case outside it is inapplicable.

    The property `condition` is this as it is evaluated. A point must meet `defined` too.
    """
    sweep: Mapping[sp.Symbol, Sequence[sp.Expr]] = field(default_factory=dict, compare=False)
    """Default values of free parameters, as formulas in the case's other symbols. They override `DEFAULT_SWEEP`."""
    equality: bool = False
    """Whether the part says `left == right`. If so, leave `relation` as it is."""
    erratum: str | None = None
    """The id of the recorded erratum, if the part is known to be false."""
    defined: sp.Basic = sp.true
    """What the sides need in order to be defined as they were typed.

    SymPy turns (k - 2)/(k - 2) into 1, so the condition k != 2 is kept here.
    """
    relation: str = "<="
    """How `left` is claimed to compare with `right`: `<=`, `<`, `>=` or `>`."""
    whole: frozenset[str] = frozenset()
    """The names of the free parameters that take only whole values."""
    fixed: tuple[tuple[str, sp.Expr], ...] = ()
    """The parameters that an equality in `where` has been solved for, as pairs of a name and its formula.

    The checker fills this in, as it puts each formula into the sides.
    """
    mentions: frozenset[sp.Symbol] = frozenset()
    """The symbols that were typed, including any that SymPy has cancelled."""

    def __post_init__(self) -> None:
        # The class is frozen, so its fields are set through `object`. `sp.S` lets a side be a plain number.
        object.__setattr__(self, "left", folded(sp.S(self.left)))
        object.__setattr__(self, "right", folded(sp.S(self.right)))

    @property
    def sign(self) -> str:
        """The relation as it is written: `<=`, `<`, `>=`, `>` or `==`."""
        return "==" if self.equality else self.relation

    @cached_property
    def upward(self) -> "Part":
        """An equivalent part with its smaller side on the left, which is the form that the judge compares.

        P(A) >= 1 - δ becomes P(not A) <= δ, so that a tiny δ is not lost beside the 1.

        >>> from bounds.symbols import gamma
        >>> from verify.claims.terms import P, X
        >>> part = Part("likely", P(X(1) < 5), 1 - sp.exp(-gamma), relation=">=").upward
        >>> part.left, part.sign, part.right
        (P(X(1) >= 5), '<=', exp(-gamma))
        """
        if self._left_is_smaller and not self.is_complement:
            return self
        smaller, larger = self._smaller_and_larger
        relation = "<" + self.relation[1:]  # it stays strict if it was
        if self.is_complement:
            opposite_event = sp.to_nnf(~without_shortcuts(larger).event, simplify=False)
            return replace(self, left=P(opposite_event), right=1 - smaller, relation=relation)
        return replace(self, left=smaller, right=larger, relation=relation)

    @cached_property
    def is_complement(self) -> bool:
        """Whether the part bounds a probability from below by 1 - δ, so that `upward` is about the opposite event."""
        smaller, larger = self._smaller_and_larger
        if self.equality or not isinstance(larger, P | Tail) or not smaller.is_Add:
            return False
        constant_term, _ = smaller.as_coeff_Add()
        return constant_term == 1

    @property
    def _left_is_smaller(self) -> bool:
        return self.relation.startswith("<")

    @property
    def _smaller_and_larger(self) -> tuple[sp.Expr, sp.Expr]:
        """The side that is claimed to be the smaller, and then the other."""
        return (self.left, self.right) if self._left_is_smaller else (self.right, self.left)

    @cached_property
    def sides(self) -> tuple[sp.Expr, sp.Expr]:
        """The left and the right side as they are evaluated: with the paper's constants written out as formulas."""
        return with_survival(expanded(self.left)), with_survival(expanded(self.right))

    @cached_property
    def condition(self) -> sp.Basic:
        """`where` as it is evaluated. It also has k > 1 if a side mentions v_l, whose formula divides by k - 1."""
        mentions_v_l = self.left.has(v_l) or self.right.has(v_l)
        return expanded(sp.And(self.where, k > 1) if mentions_v_l else self.where)

    @cached_property
    def symbols(self) -> frozenset[sp.Symbol]:
        """Every symbol that needs a value in a case of this part. A parameter that was solved for needs none."""
        solutions = dict(self.fixed)
        typed_symbols = (symbol for symbol in self.mentions if symbol.name not in solutions)
        formulas = sp.Tuple(*self.sides, self.condition, self.defined, *solutions.values(), *typed_symbols)
        return frozenset(formulas.free_symbols)

    @cached_property
    def quantities(self) -> frozenset[Quantity]:
        """The quantities in the two sides, at any depth."""
        return frozenset(sp.Tuple(*self.sides).atoms(Quantity))

    @cached_property
    def is_general(self) -> bool:
        """Whether it needs the general methods, because a P, E, Var or value of the law is left in it after folding."""
        return sp.Tuple(*self.sides, self.condition, self.defined).has(Functional, OfLaw, LawMean, LawDeviation)

    @property
    def effort(self) -> float:
        """About how many milliseconds a case takes."""
        return _EFFORT_OF_AN_EMPTY_CASE + sum(quantity.effort for quantity in self.quantities)

    @cached_property
    def ranges(self) -> dict[sp.Symbol, Sequence[sp.Expr]]:
        """The part's free parameters, each with its default values."""
        defaults = {**DEFAULT_SWEEP, **self.sweep}
        return {symbol: values for symbol, values in defaults.items() if symbol in self.symbols}

    def defaults(self, name: str) -> list[sp.Expr]:
        """Return the default values of the free parameter with this name. The list is empty if there is no such one."""
        defaults: list[sp.Expr] = []
        for symbol, values in self.ranges.items():
            if symbol.name == name:
                defaults += map(sp.S, values)
        return defaults

    @property
    def bounds_probability(self) -> bool:
        """Whether the left side is a probability."""
        return isinstance(self.left, Probability)


@dataclass(frozen=True)
class Route:
    """An argument for one part, as a list of steps that are audited one by one.

    Nothing checks that the steps add up to a proof, so a route makes no verdict. It belongs to the exact formulas of
    its part, and to the assumptions and the setting of the claim that it ships with. An edited claim does not inherit
    it.

    >>> from verify import get_claim
    >>> [(route.part.name, route.kind) for route in get_claim("lemma2").routes]
    [('mgf', 'printed'), ('tail', 'printed')]
    """

    part: Part
    """The inequality that it argues for."""
    kind: str
    """`printed` for the paper's own proof, `repaired` for a mended one, and `ours` for any other."""
    steps: tuple[Hashable, ...]
    """The steps. Their classes are in `verify.proofs.audit.steps`, which this layer may not import."""


@dataclass(frozen=True)
class Claim:
    """A statement that can be checked: some inequalities, with their assumptions and what they range over.

    `verify.get_claim` returns a built-in claim, and `verify.claim_from` makes one from text. It can also be put
    together by hand:

    >>> import verify
    >>> from verify.claims import ASSUMPTION_1, Ranks
    >>> from verify.claims.terms import Var, X
    >>> from bounds.symbols import L, k
    >>> variance = Part("variance", Var(X(k)), 2 / (k * L**2))
    >>> claim = Claim("mine", "A bound on the variance", Ranks(), (variance,), (ASSUMPTION_1,), origin="user")
    >>> verify.check(claim, dist="exponential(1)", n=2, k=1, trials=0).verdict
    'supported'
    """

    id: str
    """The name that results give it. For a built-in claim this is also its command, as in `lemma1`."""
    title: str
    """What it is about, in a few words. It is empty for a typed claim."""
    setting: Setting
    """What it ranges over, such as the ranks of a sample or sets of arms."""
    parts: tuple[Part, ...]
    """Its inequalities. The claim is that all of them hold."""
    assumes: tuple[Assumption, ...] = ()
    """What it assumes about the law. A case whose law breaks one of these is inapplicable."""
    note: str = ""
    """A remark to show beside the statement."""
    routes: tuple[Route, ...] = field(default=(), compare=False)
    """The printed proofs of its parts, for the audit."""
    origin: str = "paper"
    """Whose it is: `paper`, `repair` (a mended statement of the paper), `ours`, `rival` (from others) or `user`."""
    command: tuple[str, ...] | None = None
    """The words after `python -m verify` that name the claim, or None if its cases have no command to replay them."""
    constant: "Constant | None" = field(default=None, compare=False)
    """The symbol whose best value `tighten` looks for, if it has one."""


class Constant(NamedTuple):
    """A symbol of a claim whose best value `tighten` looks for."""

    name: str
    """The symbol's name."""
    stated: Fraction | None
    """The value that the claim gives it, or None if it gives none."""
    has_range: bool
    """Whether the claim gives it a range, as a free parameter."""
    given: Callable[[Fraction | None], Claim]
    """Returns the claim with the symbol at a value, or for None, with the symbol as a free parameter."""
