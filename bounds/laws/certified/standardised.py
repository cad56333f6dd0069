"""A law on any interval, with no location or scale: both of its tails and its density, as formulas in z.

H alone would not do here. Far to the left it is the logarithm of a number that rounds to 1.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp
from flint import arb, ctx, fmpq
from numpy.typing import ArrayLike

from bounds.balls import Real, accuracy, either_way, working_precision
from bounds.formulas.program import Program, evaluate
from bounds.formulas.symbolic.signs import nonnegative, vanishes
from bounds.laws import crosscheck
from bounds.laws.assumptions import falls_at_an_end, falls_between, sampled_monotone
from bounds.laws.hazard.analytic_pieces import Piece, PiecedLaw
from bounds.laws.hazard.formula import Form
from bounds.laws.law import Assumptions, Finding, Floats
from bounds.symbols import x

z = sp.Symbol("z", real=True)


@dataclass(frozen=True, eq=False)
class Shape:
    """`below` is P(Z < z) to the left of `middle`, and `above` is P(Z > z) to the right of it.

    `densities` has a formula for each stretch, by where it starts. `floats` takes the parameters, and gives log F,
    log S, log f and the inverses of log F and of log S. They are checked against the formulas before any use.
    `variance` only settles ties, and so is used only where balls agree with it.
    """

    below: sp.Expr
    above: sp.Expr
    densities: Mapping[sp.Expr, sp.Expr]
    floats: Callable[..., Sequence[Callable[[Floats], Floats]]]
    middle: sp.Expr = sp.S.Zero
    end: sp.Expr = sp.oo
    symmetric: bool = False
    variance: sp.Expr | None = None
    forms: dict[sp.Expr, "_Density"] = field(default_factory=dict, repr=False)
    quantile_cost: int = 1

    @cached_property
    def tails(self) -> tuple[Program, Program]:
        return Program([self.below], z), Program([self.above], z)


class _Density(Form):
    """A form that is given by its density, which stands in the place of H."""

    variable = z

    @cached_property
    def density(self) -> sp.Expr:
        return self.H


class StandardLaw(PiecedLaw):
    """One member of a `Shape`. Users meet it only inside a `PlacedLaw`."""

    has_hazard_formula = False

    def __init__(self, name: str, shape: Shape, values: Mapping[sp.Symbol, sp.Expr]) -> None:
        forms = {start: shape.forms.setdefault(start, _Density(f)) for start, f in shape.densities.items()}
        super().__init__(name, [Piece(start, form, values) for start, form in forms.items()])
        self.shape, self.values, self.quantile_cost = shape, values, shape.quantile_cost
        self.ends = float(self.pieces[0].start), float(shape.end)
        self._middle = float(shape.middle.xreplace(values))
        self._log_F, self._log_S, self._log_f, self._from_log_F, self._from_log_S = shape.floats(
            *map(float, values.values())
        )

    @property
    def certifiable(self) -> bool:
        return True

    def starts(self) -> list[arb]:
        return [arb(float(piece.start)) for piece in self.pieces]

    def _cumulative_hazard(self, x: Floats) -> Floats:
        inside, result = np.minimum(x, self.ends[1]), np.empty_like(x)
        left = inside < self._middle
        result[left], result[~left] = -np.log1p(-np.exp(self._log_F(inside[left]))), -self._log_S(inside[~left])
        return result

    def _hazard(self, x: Floats) -> Floats:
        return np.exp(self._log_f(np.minimum(x, self.ends[1])) + self._cumulative_hazard(x))

    def r_transform(self, y: ArrayLike) -> Floats:
        levels = np.maximum(np.asarray(y, dtype=float), 0)
        left, result = levels < np.log(2), np.empty_like(levels)
        with np.errstate(all="ignore"):
            result[left] = self._from_log_F(np.log(-np.expm1(-levels[left])))
            result[~left] = self._from_log_S(-levels[~left])
        return result

    def ball_tails(self, point: arb) -> tuple[arb, arb]:
        low, high = self.ends
        if point <= low or point >= high:
            return (arb(0), arb(1)) if point <= low else (arb(1), arb(0))
        if not point.is_finite():
            return arb.nan(), arb.nan()
        if self.shape.symmetric and abs(offset := point - self._middle) < arb((1, -ctx.prec // 3)):
            rise = offset * self.ball_density(point.union(arb(self._middle)))  # where the formulas may cancel
            return 0.5 + rise, 0.5 - rise
        if not (point.is_exact() or (low < point < high and point != self._middle and point.rel_accuracy_bits() > 32)):
            first, last = self.ball_tails(point.lower()), self.ball_tails(point.upper())
            return first[0].union(last[0]), first[1].union(last[1])
        left = bool(point < self._middle)
        small = arb(self.pieces[0].function(self.shape.tails[not left], arb)(point)[0])
        return (small, 1 - small) if left else (1 - small, small)

    def columns(self, piece: Piece, points: list[arb]) -> list[list[arb]]:
        below, above = zip(*map(self.ball_tails, points), strict=True)
        return [list(below), list(above), piece.function(piece.form.exact_density, arb, many=True)(points)[0]]

    def ball_H(self, point: arb) -> arb:
        below, above = self.ball_tails(point)
        return arb.pos_inf() if above.is_zero() else -(-below).log1p() if below < 0.5 else -above.log()

    def ball_hazard(self, point: arb) -> arb:
        return self.ball_density(point) / self.ball_tails(point)[1]

    def ball_R(self, y: arb) -> arb:
        """Newton's method from the float, and then a bracket that is checked."""
        if not (y > 0 and y.is_finite()):
            return arb.nan()
        guess = arb(float(self.r_transform(float(y))))
        for _ in range(ctx.prec.bit_length() - 3):
            guess = (guess - (self.ball_H(guess).mid() - y.mid()) / self.ball_hazard(guess).mid()).mid()
        slack = abs(self.ball_H(guess) - y) + y * arb(2) ** (8 - ctx.prec)
        reach = (4 * slack / self.ball_hazard(guess).abs_lower() + abs(guess) * arb(2) ** (8 - ctx.prec)).upper()
        for _ in range(6 * reach.is_finite()):
            if self.ball_H(guess - reach) < y < self.ball_H(guess + reach):
                return guess + either_way(reach)
            reach *= 64
        return self._bisected(y)

    def _bisected(self, y: arb) -> arb:
        """For a quantile that doubles cannot hold. The support is the whole line or the unit interval."""

        def place(w: arb) -> arb:
            return (w.sinh() if self.ends[1] == np.inf else 1 / (1 + (-w).exp())).mid()

        low, high = arb(-(2**28)), arb(2**28)
        for _ in range(ctx.prec + 32):
            middle = ((low + high) / 2).mid()
            if not ((H := self.ball_H(place(middle))) < y or y < H):
                break
            low, high = (middle, high) if y > H else (low, middle)
        low, high = place(low), place(high)
        return low.union(high) if self.ball_H(low) < y < self.ball_H(high) else arb.nan()

    def hazard_floor(self) -> Real:
        if self.ends[0] == -np.inf:
            return fmpq(0)
        first = self.pieces[0]
        return evaluate(first.formula(first.form.density).xreplace({z: first.start})) if self._rises else arb.nan()

    @cached_property
    def assumptions(self) -> Assumptions:
        self._cross_check()
        support = Finding(False, "symbolic", "the support is not [0, ∞)")
        smooth = Finding(len(self.pieces) == 1, "symbolic", f"the density has {len(self.pieces) - 1} corners")
        return Assumptions(support, self._monotone(), support, smooth)

    def _monotone(self) -> Finding:
        if self._rises:
            return Finding(True, "symbolic", self._rises)
        sampled, witness = sampled_monotone(self, far=False)
        with accuracy():
            return (
                (witness and falls_between(lambda at: self.ball_hazard(arb(at)), *witness))
                or falls_at_an_end(self)
                or sampled
            )

    @cached_property
    def _rises(self) -> str | None:
        """Why the hazard never falls, if that is shown."""
        ends = [*(piece.start for piece in self.pieces[1:]), self.shape.end]
        densities = [piece.formula(piece.form.density) for piece in self.pieces]
        slopes = [-_Density(density).score for density in densities]

        def everywhere(exprs: list[sp.Expr]) -> bool:
            stretches = zip(exprs, self.pieces, ends, strict=True)
            return all(nonnegative(_on(expr, piece.start, end)) for expr, piece, end in stretches)

        joined = all(
            vanishes((densities[i] - densities[i + 1]).subs(z, knot)) and (slopes[i] - slopes[i + 1]).subs(z, knot) >= 0
            for i, knot in enumerate(ends[:-1])
        )
        if joined and everywhere([-slope.diff(z) for slope in slopes]):
            return "the density is log-concave"
        return "the density never falls" if joined and everywhere(slopes) else None

    def _cross_check(self) -> None:
        """The floats, the tails and the density are three separate formulas."""
        for level, point in zip(crosscheck.LEVELS.tolist(), self.r_transform(crosscheck.LEVELS).tolist(), strict=True):
            if not (1e-250 < abs(point) < 1e250 and self.ends[0] < point < self.ends[1] - 1e-6):
                continue
            with working_precision(320):
                here, step, where = arb(point), abs(arb(point)) / 2**100, f"at z = {point:.6g}"
                H, h = self.ball_H(here), self.ball_hazard(here)
                slack = 1e-7 * H + 1e-15 * h * abs(point)
                pairs: dict[str, tuple[Any, ...]] = {
                    "H in floats": (float(self.cumulative_hazard(point)), H, slack),
                    "the level of the quantile": (level, H, slack),
                    "the hazard in floats": (float(self.hazard(point)), h, 1e-7 * h),
                    "the hazard": ((self.ball_H(here + step) - H) / step, h, 1e-7 * h),
                }
                for what, values in pairs.items():
                    crosscheck.agree(self.name, f"{what} {where}", *values)


def _on(expr: sp.Expr, start: sp.Expr, end: sp.Expr) -> sp.Expr:
    """`expr` in a variable that covers the stretch by what it assumes."""
    if start is -sp.oo:
        return expr if end is sp.oo else expr.xreplace({z: end - x})
    return expr.xreplace({z: start + (x if end is sp.oo else (end - start) * x / (1 + x))})
