"""One interface to SciPy's two kinds of continuous distribution.

The classic kind, such as `stats.norm(0, 1)`, has the methods `ppf`, `isf` and `logsf`. The newer kind, such as
`stats.Normal()`, calls them `icdf`, `iccdf` and `logccdf`. This is the only module that looks inside either.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bounds.errors import InputError, quoted
from bounds.laws.arrays import Floats


class SciPyAdapter:
    """Wraps a SciPy distribution, and raises `InputError` for anything else.

    Attributes:
        original: SciPy's own object.
        name: A name for messages.
        start: The lower end of the support.
        end: The upper end of the support.
        bin_edges: For an `rv_histogram`, its edges without any empty bins at either end. Otherwise it is empty.
    """

    def __init__(self, original: Any) -> None:
        self.original = original
        has_log_survival = hasattr(original, "logsf") or hasattr(original, "logccdf")
        if not (hasattr(original, "logpdf") and has_log_survival):
            raise InputError(f"{quoted(original)} is not a distribution: give text or a SciPy continuous distribution")
        try:
            self.start, self.end = map(float, original.support())
        except TypeError:
            raise InputError("give the SciPy distribution one value for each of its parameters") from None
        if np.isnan([self.start, self.end]).any():
            raise InputError("the SciPy distribution has invalid parameters: check their signs")
        self.bin_edges = self._filled_bin_edges()
        if self.bin_edges.size:
            self.start, self.end = float(self.bin_edges[0]), float(self.bin_edges[-1])
        self.name = self._spelled_name()

    def cdf(self, x: Floats) -> Floats:
        return self.original.cdf(x)

    def log_density(self, x: ArrayLike) -> Floats:
        return self.original.logpdf(x)

    def log_survival(self, x: Floats) -> Floats:
        """Return log P(X > x). SciPy's default `logsf` is avoided: it searches for the median at every point."""
        if self._uses_default_method("_logsf"):
            return np.log(self.original.sf(x))
        return (getattr(self.original, "logsf", None) or self.original.logccdf)(x)

    def quantile(self, probability: ArrayLike) -> Floats:
        return (getattr(self.original, "ppf", None) or self.original.icdf)(probability)

    def inverse_survival(self, probability: Floats) -> Floats:
        return (getattr(self.original, "isf", None) or self.original.iccdf)(probability)

    def quartiles(self) -> list[float]:
        """Return the lower quartile, the median and the upper quartile."""
        return self.quantile([0.25, 0.5, 0.75]).tolist()

    @property
    def loc(self) -> float:
        """The location, if it was given by keyword, and otherwise 0."""
        return getattr(self.original, "kwds", {}).get("loc", 0)

    @property
    def searches_for_quantiles(self) -> bool:
        """Whether the family has no formula for its quantiles, so that SciPy runs a root search for each."""
        return self._uses_default_method("_ppf")

    def _uses_default_method(self, method: str) -> bool:
        """Whether this is a classic distribution whose family inherits the method from SciPy's base class."""
        from scipy.stats import rv_continuous  # slow to import, and needed only once a user has imported it

        family = type(getattr(self.original, "dist", None))
        return getattr(family, method, None) is getattr(rv_continuous, method)

    def _filled_bin_edges(self) -> Floats:
        family = getattr(self.original, "dist", self.original)
        if not hasattr(family, "_hbins"):
            return np.empty(0)
        # `_hbins` are the edges before any location and scale. `_hpdf` has each bin's density, between two zeros.
        # Mapping their two ends linearly onto the support applies the location and scale.
        edges = np.interp(family._hbins, family._hbins[[0, -1]], self.original.support())
        filled = np.flatnonzero(family._hpdf[1:-1] > 0)
        return edges[filled[0] : filled[-1] + 2]

    def _spelled_name(self) -> str:
        original = self.original
        if not hasattr(original, "dist"):
            return f"scipy.{getattr(original, 'name', original)}"
        arguments = [*map(str, original.args), *(f"{key}={value}" for key, value in original.kwds.items())]
        return f"scipy.{original.dist.name}({','.join(arguments)})"
