"""The names of `verify.claims`, at the path where release 0.1 had them."""

from verify.claims import Assumption, Claim, Part, Route, Setting
from verify.claims.claim import DEFAULT_SWEEP

__all__ = ["DEFAULT_SWEEP", "Assumption", "Claim", "Part", "Route", "Setting"]
