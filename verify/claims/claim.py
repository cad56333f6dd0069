"""A claim is data: what it assumes, its inequalities, and where to try them."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import sympy as sp

from bounds.constants import expanded
from bounds.symbols import L, epsilon, epsilon_or_zero, gamma, k, lam, v_l
from verify.claims.assumptions import Assumption
from verify.claims.bodies import with_survival
from verify.claims.definitions import folded, in_general
from verify.claims.quantities import Probability, Quantity, Tail, spread
from verify.claims.settings import Setting
from verify.claims.terms import Functional, LawDeviation, LawMean, OfLaw, P

_R = sp.Rational
_RADII = (spread / 4, spread, 3 * spread, *(size / (L * sp.sqrt(k)) for size in (2, 8, 40)))
DEFAULT_SWEEP: Mapping[sp.Symbol, Sequence[sp.Expr]] = {
    gamma: (_R(1, 1000), _R(1, 20), _R(3, 10), _R(1), _R(3), _R(20), _R(300)),
    epsilon: _RADII,
    epsilon_or_zero: _RADII,
    lam: (1 / (2 * spread), 4 / spread),
}


@dataclass(frozen=True)
class Part:
    """One inequality, `left <= right`, claimed wherever `where` is true.

    `sweep` gives the default values of free parameters, as formulas in the case's other symbols. With `equality`
    the claim is `left == right`. `erratum` names the recorded erratum, if the part is known to be false. `defined`
    is what the sides needed as they were typed, before SymPy cancelled anything. `relation` may also be `<`, `>=` or
    `>`. `whole` names the free parameters that are whole numbers. A term that defines a built-in quantity becomes it.
    `fixed` lists the parameters that an equality in `where` was solved for, each with its formula. `mentions` has the
    symbols that were typed, including any that SymPy cancelled.
    """

    name: str
    left: sp.Expr
    right: sp.Expr
    where: sp.Basic = sp.true
    sweep: Mapping[sp.Symbol, Sequence[sp.Expr]] = field(default_factory=dict, compare=False)
    equality: bool = False
    erratum: str | None = None
    defined: sp.Basic = sp.true
    relation: str = "<="
    whole: frozenset[str] = frozenset()
    fixed: tuple[tuple[str, sp.Expr], ...] = ()
    mentions: frozenset[sp.Symbol] = frozenset()

    def __post_init__(self) -> None:
        for side in ("left", "right"):
            object.__setattr__(self, side, folded(sp.S(getattr(self, side))))

    @property
    def sign(self) -> str:
        """The relation as it is written."""
        return "==" if self.equality else self.relation

    @cached_property
    def upward(self) -> "Part":
        """The claim with its smaller side on the left. P(A) ≥ 1 − δ becomes P(not A) ≤ δ, which keeps its digits."""
        if self.relation[0] == "<" and not self.is_complement:
            return self
        small, large = (self.left, self.right)[:: 1 if self.relation[0] == "<" else -1]
        if self.is_complement:
            small, large = P(sp.to_nnf(~in_general(large).args[0], simplify=False)), 1 - small
        return replace(self, left=small, right=large, relation="<" + self.relation[1:])

    @cached_property
    def is_complement(self) -> bool:
        """Whether `upward` is about the opposite event."""
        small, large = (self.left, self.right)[:: 1 if self.relation[0] == "<" else -1]
        return isinstance(large, P | Tail) and small.is_Add and small.as_coeff_Add()[0] == 1 and not self.equality

    @cached_property
    def sides(self) -> tuple[sp.Expr, sp.Expr]:
        """Both sides, with the paper's constants written out."""
        return with_survival(expanded(self.left)), with_survival(expanded(self.right))

    @cached_property
    def condition(self) -> sp.Basic:
        """`where`, and k > 1 wherever v^l appears: it divides by k - 1."""
        needs_rank = self.left.has(v_l) or self.right.has(v_l)
        return expanded(sp.And(self.where, k > 1) if needs_rank else self.where)

    @cached_property
    def symbols(self) -> frozenset[sp.Symbol]:
        """Every symbol that the part depends on."""
        solved = dict(self.fixed)
        typed = (symbol for symbol in self.mentions if symbol.name not in solved)
        return frozenset(sp.Tuple(*self.sides, self.condition, self.defined, *solved.values(), *typed).free_symbols)

    @cached_property
    def quantities(self) -> frozenset[Quantity]:
        return frozenset(sp.Tuple(*self.sides).atoms(Quantity))

    @cached_property
    def is_general(self) -> bool:
        """Whether it has a term that is not a built-in quantity."""
        return sp.Tuple(*self.sides, self.condition, self.defined).has(Functional, OfLaw, LawMean, LawDeviation)

    @property
    def effort(self) -> float:
        """About how many milliseconds a case takes."""
        return 0.1 + sum(quantity.effort for quantity in self.quantities)

    @cached_property
    def ranges(self) -> dict[sp.Symbol, Sequence[sp.Expr]]:
        """The free parameters, each with its default values."""
        defaults = {**DEFAULT_SWEEP, **self.sweep}
        return {symbol: values for symbol, values in defaults.items() if symbol in self.symbols}

    def defaults(self, name: str) -> list[sp.Expr]:
        """The default values of one free parameter."""
        return [sp.S(value) for symbol, values in self.ranges.items() if symbol.name == name for value in values]

    @property
    def bounds_probability(self) -> bool:
        return isinstance(self.left, Probability)


@dataclass(frozen=True)
class Route:
    """The steps, of the kinds in `verify.proofs.audit.steps`, of an argument for one part. They are audited one by one.

    `kind` is `printed` for the paper's own proof, `repaired` for a mended one, and `ours` for another. A route belongs
    to the exact formulas of `part`, and to the assumptions and setting of the claim that it ships with, so an edited
    claim does not inherit it.
    """

    part: Part
    kind: str
    steps: tuple[Hashable, ...]


@dataclass(frozen=True)
class Claim:
    """A statement, with any proofs of its parts.

    `origin` is `paper`, `repair`, `ours`, `rival` or `user`. `command` is how the command line names the claim.
    """

    id: str
    title: str
    setting: Setting
    parts: tuple[Part, ...]
    assumes: tuple[Assumption, ...] = ()
    note: str = ""
    routes: tuple[Route, ...] = field(default=(), compare=False)
    origin: str = "paper"
    command: tuple[str, ...] | None = None
    constant: "Constant | None" = field(default=None, compare=False)


class Constant(NamedTuple):
    """A symbol whose best value `tighten` looks for. `given(value)` is the claim at one value, and `given(None)` is
    the claim with the symbol as a parameter. `stated` is the value that the claim gives it, if any."""

    name: str
    stated: Fraction | None
    has_range: bool
    given: Callable[[Fraction | None], Claim]
