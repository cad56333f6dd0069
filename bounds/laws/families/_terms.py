"""The parameters and functions in which families are written."""

import sympy as sp
from sympy import sqrt

from bounds.symbols import x

a, c, rate, sigma, scale, shape, cut, width = sp.symbols("a c rate sigma scale shape cut width", positive=True)
mu, at = sp.symbols("mu at", real=True)
centre = sp.Symbol("mu", nonnegative=True)
slope = sp.Symbol("c", nonnegative=True)


class erfc(sp.erfc):
    """SymPy's own rewrites erfc(-z) as 2 - erfc(z), which cancels to nothing when z is far below 0."""

    @classmethod
    def eval(cls, arg: sp.Expr) -> sp.Expr | None:
        return sp.S.One if arg.is_zero else sp.erfc.eval(arg) if arg.is_infinite else None


class uppergamma(sp.uppergamma):
    """SymPy's own becomes a polynomial at a whole shape, and of degree 99 that stalls every question about it."""

    @classmethod
    def eval(cls, shape: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        small = shape.is_Rational and shape <= 5
        return sp.uppergamma.eval(shape, z) if small or z.is_zero or z.is_infinite else None


def normal_tail(z: sp.Expr) -> sp.Expr:
    return erfc(z / sqrt(2)) / 2


def cut_at_zero(H: sp.Expr) -> sp.Expr:
    """The law conditioned on being positive."""
    return H - H.xreplace({x: sp.S.Zero})
