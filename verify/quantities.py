"""The names of `verify.claims.quantities`, at the path where release 0.1 had them."""

from verify.claims.quantities import *  # noqa: F403
from verify.claims.quantities import __all__  # noqa: F401
