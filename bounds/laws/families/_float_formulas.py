"""The distributions of `other_supports.py` in floats, standardised to a variable Z with location 0 and scale 1.

Each function takes a law's shape parameters, and returns log F, log S, log f and the inverses of the first two. Here
F(z) = P(Z < z), S = 1 - F, and f is the density. log F is called only on the left of a law's middle (0, or the mean for
a law on [0, 1]), and log S only on its right, so each need be accurate only there. The inverses take `log_p`, the
logarithm of a probability of at most 1/2.

Far in a tail, where a library function would underflow or fail, the leading term of a series takes over. The constants
say where. They affect the accuracy of floats, and no rigorous enclosure rests on them. `certified/standardised.py`
checks the functions against the exact formulas at a few points.
"""

from functools import partial

import numpy as np
from scipy import special

from bounds.beta import beta_quantile
from bounds.formulas.arithmetic import stable_logs
from bounds.laws.arrays import FloatFunction, Floats
from bounds.laws.certified.standardised import FloatFormulas

_BELOW_ROUNDING = 1e-17
"""A relative correction of this size does not change a double."""

_FAR_BETA_TAIL = -30
"""Below this log S, a beta quantile is found as 1 minus a quantile of the mirrored law."""

_FAR_GUMBEL_TAIL = -40
"""Below this log S, the Gumbel tail 1 - exp(-exp(-z)) equals exp(-z) in doubles."""

_FAR_STUDENT_TAIL = -1e9
"""Below this z, Student's F equals its leading power of |z| to about the accuracy of doubles."""

_CLOSE_TO_ONE = 0.99
"""Above this, 1 minus a beta quantile would lose digits, and is computed directly."""


def _symmetric(log_F: FloatFunction, log_density: FloatFunction, inverse_of_log_F: FloatFunction) -> FloatFormulas:
    """Complete the functions of a law that is symmetric about 0, by S(z) = F(-z)."""
    return FloatFormulas(
        log_F=log_F,
        log_S=lambda z: log_F(-z),
        log_density=log_density,
        inverse_of_log_F=inverse_of_log_F,
        inverse_of_log_S=lambda log_p: -inverse_of_log_F(log_p),
    )


def uniform_in_floats() -> FloatFormulas:
    return FloatFormulas(
        log_F=np.log,
        log_S=lambda z: np.log1p(-z),
        log_density=np.zeros_like,
        inverse_of_log_F=np.exp,
        inverse_of_log_S=lambda log_p: -np.expm1(log_p),
    )


def beta_in_floats(a: float, b: float) -> FloatFormulas:
    def inverse_of_log_S(log_p: Floats) -> Floats:
        by_mirror_image = 1 - _beta_inverse_of_log_F(b, a, log_p)
        return np.where(log_p < _FAR_BETA_TAIL, by_mirror_image, beta_quantile(a, b, np.exp(log_p), upper=True))

    return FloatFormulas(
        log_F=lambda z: np.log(special.betainc(a, b, z)),
        log_S=lambda z: np.log(special.betaincc(a, b, z)),
        log_density=lambda z: special.xlogy(a - 1, z) + special.xlog1py(b - 1, -z) - special.betaln(a, b),
        inverse_of_log_F=partial(_beta_inverse_of_log_F, a, b),
        inverse_of_log_S=inverse_of_log_S,
    )


def _beta_inverse_of_log_F(a: float, b: float, log_p: Floats) -> Floats:
    """Invert log F for Beta(a, b). Close to 0, where a root search may fail, F(z) is z^a/(a·B(a, b)) in doubles."""
    quantiles = np.exp((log_p + np.log(a) + special.betaln(a, b)) / a)
    # The next term changes F by the share z·a(1 - b)/(a + 1), whose size is below z·(1 + b).
    needs_more_terms = quantiles > _BELOW_ROUNDING / (1 + b)
    quantiles[needs_more_terms] = beta_quantile(a, b, np.exp(log_p[needs_more_terms]))
    return quantiles


def normal_in_floats() -> FloatFormulas:
    return _symmetric(
        log_F=special.log_ndtr,
        log_density=lambda z: -(z * z + np.log(2 * np.pi)) / 2,
        inverse_of_log_F=special.ndtri_exp,
    )


def logistic_in_floats() -> FloatFormulas:
    return _symmetric(
        log_F=special.log_expit,
        log_density=lambda z: special.log_expit(z) + special.log_expit(-z),
        inverse_of_log_F=lambda log_p: log_p - np.log(-np.expm1(log_p)),
    )


def laplace_in_floats() -> FloatFormulas:
    return _symmetric(
        log_F=lambda z: z - np.log(2),
        log_density=lambda z: -np.abs(z) - np.log(2),
        inverse_of_log_F=lambda log_p: log_p + np.log(2),
    )


def gumbel_in_floats() -> FloatFormulas:
    return FloatFormulas(
        log_F=lambda z: -np.exp(-z),
        log_S=lambda z: stable_logs.log_gumbel_tail(-z),
        log_density=lambda z: -z - np.exp(-z),
        inverse_of_log_F=lambda log_p: -np.log(-log_p),
        # S = p gives z = -log(-log(1 - p)).
        inverse_of_log_S=lambda log_p: np.where(log_p < _FAR_GUMBEL_TAIL, -log_p, -np.log(-np.log1p(-np.exp(log_p)))),
    )


def student_in_floats(dof: float) -> FloatFormulas:
    log_density_at_zero = -np.log(dof) / 2 - special.betaln(dof / 2, 0.5)
    # Far to the left, f(z) is f(0)·(sqrt(dof)/|z|)^(dof + 1). Its integral F(z) is this coefficient over |z|^dof.
    log_tail_coefficient = log_density_at_zero + (dof - 1) / 2 * np.log(dof)

    def log_F(z: Floats) -> Floats:
        far_out = log_tail_coefficient - dof * np.log(np.abs(z))
        return np.where(z < _FAR_STUDENT_TAIL, far_out, np.log(special.stdtr(dof, z)))

    def log_density(z: Floats) -> Floats:
        return log_density_at_zero - (dof + 1) * np.log(np.hypot(1, z / np.sqrt(dof)))

    def inverse_of_log_F(log_p: Floats) -> Floats:
        """For z < 0, u = dof/(dof + z²) is the quantile of Beta(dof/2, 1/2) at the probability 2·F(z)."""
        # Start from the far tail's power law, and then replace the quantiles that are not far out.
        quantiles = -np.exp((log_tail_coefficient - log_p) / dof)
        is_moderate = quantiles > _FAR_STUDENT_TAIL
        moderate_log_p = log_p[is_moderate]
        u = beta_quantile(dof / 2, 0.5, 2 * np.exp(moderate_log_p))
        # z² is dof·(1 - u)/u. Where u is near 1, 1 - u is found as the quantile of Beta(1/2, dof/2) at 1 - 2·F(z).
        one_minus_u = 1 - u
        is_central = u > _CLOSE_TO_ONE
        one_minus_u[is_central] = beta_quantile(0.5, dof / 2, np.abs(1 - 2 * np.exp(moderate_log_p[is_central])))
        quantiles[is_moderate] = -np.sqrt(dof * one_minus_u / u)
        return quantiles

    return _symmetric(log_F, log_density, inverse_of_log_F)


def cauchy_in_floats() -> FloatFormulas:
    return _symmetric(
        log_F=lambda z: np.log(np.arctan2(1, -z) / np.pi),
        log_density=lambda z: -np.log(np.pi) - 2 * np.log(np.hypot(1, z)),
        inverse_of_log_F=lambda log_p: -1 / np.tan(np.pi * np.exp(log_p)),
    )
