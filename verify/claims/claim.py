"""A claim is data: what it assumes, its inequalities, and where to try them."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import sympy as sp

from bounds.constants import expanded
from bounds.symbols import L, epsilon, gamma, k, lam, v_l
from verify.claims.assumptions import Assumption
from verify.claims.quantities import Probability, Quantity, spread
from verify.claims.settings import Setting

_R = sp.Rational
DEFAULT_SWEEP: Mapping[sp.Symbol, Sequence[sp.Expr]] = {
    gamma: (_R(1, 1000), _R(1, 20), _R(3, 10), _R(1), _R(3), _R(20), _R(300)),
    epsilon: (spread / 4, spread, 3 * spread, *(size / (L * sp.sqrt(k)) for size in (2, 8, 40))),
    lam: (1 / (2 * spread), 4 / spread),
}


@dataclass(frozen=True)
class Part:
    """One inequality, `left <= right`, claimed wherever `where` is true.

    `sweep` gives the default values of free parameters, as formulas in the case's other symbols. With `equality`
    the claim is `left == right`. `erratum` names the recorded erratum, if the part is known to be false. `defined`
    is what the sides needed as they were typed, before SymPy cancelled anything.
    """

    name: str
    left: sp.Expr
    right: sp.Expr
    where: sp.Basic = sp.true
    sweep: Mapping[sp.Symbol, Sequence[sp.Expr]] = field(default_factory=dict, compare=False)
    equality: bool = False
    erratum: str | None = None
    defined: sp.Basic = sp.true

    @cached_property
    def sides(self) -> tuple[sp.Expr, sp.Expr]:
        """Both sides, with the paper's constants written out."""
        return expanded(self.left), expanded(self.right)

    @cached_property
    def condition(self) -> sp.Basic:
        """`where`, and k > 1 wherever v^l appears: it divides by k - 1."""
        needs_rank = self.left.has(v_l) or self.right.has(v_l)
        return expanded(sp.And(self.where, k > 1) if needs_rank else self.where)

    @cached_property
    def symbols(self) -> frozenset[sp.Symbol]:
        """Every symbol that the part depends on."""
        return frozenset(sp.Tuple(*self.sides, self.condition, self.defined).free_symbols)

    @cached_property
    def quantities(self) -> frozenset[Quantity]:
        return frozenset(sp.Tuple(*self.sides).atoms(Quantity))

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
    """The steps, of the kinds in `verify.proofs.steps`, that together prove one part.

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
