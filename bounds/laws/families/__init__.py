"""The built-in families of laws (distributions), and the symbols in which they are written.

To add a family, add a file here with a tuple called `FAMILIES`. Nothing is registered: every module of this folder
whose name does not start with an underscore is read on import. A law on [0, ∞) is a `Family`, defined by its
cumulative hazard, and any other law is a `LocationScaleFamily`.
"""

import pkgutil
from importlib import import_module

from bounds.laws.certified.family import Family
from bounds.laws.certified.location_scale import LocationScaleFamily
from bounds.laws.families._terms import (
    a,
    at,
    c,
    centre,
    cut,
    erfc,
    mu,
    rate,
    scale,
    shape,
    sigma,
    slope,
    uppergamma,
    width,
)

__all__ = [
    "FAMILIES",
    "a",
    "at",
    "c",
    "centre",
    "cut",
    "erfc",
    "mu",
    "rate",
    "scale",
    "shape",
    "sigma",
    "slope",
    "uppergamma",
    "width",
]

FAMILIES: dict[str, Family | LocationScaleFamily] = {
    family.name: family
    for module in pkgutil.iter_modules(__path__)
    if not module.name.startswith("_")
    for family in import_module(f"{__name__}.{module.name}").FAMILIES
}
"""Every family by its name, in the alphabetical order of their files."""
