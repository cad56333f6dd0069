"""The families. To add one, add a file here that lists it in `FAMILIES`."""

import pkgutil
from importlib import import_module

from bounds.laws.certified.family import Family
from bounds.laws.certified.location_scale import PlacedFamily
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

FAMILIES: dict[str, Family | PlacedFamily] = {
    family.name: family
    for module in pkgutil.iter_modules(__path__)
    if not module.name.startswith("_")
    for family in import_module(f"{__name__}.{module.name}").FAMILIES
}
