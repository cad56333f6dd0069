"""The parameters and special functions in which the built-in families of distributions are written.

What a symbol assumes is the domain of that parameter. Arguments are checked against it, and proofs about a whole family
rely on it.

The two classes keep the names of SymPy's own, since a compiled formula finds a function by the name of its class.
"""

import sympy as sp
from sympy import sqrt

from bounds.symbols import x

a, c, rate, sigma, scale, shape, cut, width = sp.symbols("a c rate sigma scale shape cut width", positive=True)
mu, at = sp.symbols("mu at", real=True)

centre = sp.Symbol("mu", nonnegative=True)
"""A parameter that users call `mu`, for a family in which it may not be negative."""

slope = sp.Symbol("c", nonnegative=True)
"""A parameter that users call `c`, for a family in which it may be 0."""

_LARGEST_EXPANDED_SHAPE = 5
"""SymPy may expand the incomplete gamma function up to this shape. It affects only what is proved, and how fast."""


class erfc(sp.erfc):
    """The complementary error function, left as it is written except at 0 and at infinity.

    SymPy's own rewrites erfc(-z) as 2 - erfc(z), which loses all its digits when z is far below 0.
    """

    @classmethod
    def eval(cls, arg: sp.Expr) -> sp.Expr | None:
        if arg.is_zero:
            return sp.S.One
        return sp.erfc.eval(arg) if arg.is_infinite else None


class uppergamma(sp.uppergamma):
    """The upper incomplete gamma function, left as it is written unless its shape is small or z is 0 or infinite.

    At a whole shape SymPy's own expands into a polynomial times exp(-z), and a polynomial of degree 99 stalls every
    proof.
    """

    @classmethod
    def eval(cls, shape: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        has_small_shape = shape.is_Rational and shape <= _LARGEST_EXPANDED_SHAPE
        return sp.uppergamma.eval(shape, z) if has_small_shape or z.is_zero or z.is_infinite else None


def normal_tail(z: sp.Expr) -> sp.Expr:
    """Return P(Z > z) for a standard normal variable Z."""
    return erfc(z / sqrt(2)) / 2


def cut_at_zero(H: sp.Expr) -> sp.Expr:
    """Given the cumulative hazard H of a law, return H(x) - H(0), which is that of the law conditioned on X > 0."""
    return H - H.xreplace({x: sp.S.Zero})
