"""The arms and environments of the experiments in Zhang and Ong's paper.

They are those of its Section 5.1. An *environment* is a set of arms, with the task of finding the m that have the
highest tau-quantiles. Every arm has one of three laws, which the paper calls A, B and C. A is the worst by either
quantile that is used. B has the highest median, and C the highest 0.8-quantile. `absgauss(mu,sigma)` is the absolute
value of a normal draw, with standard deviation sigma. The paper's notation makes its 2 a variance, but its experiments
use a standard deviation of 2, as we do (erratum `absgauss-variance`). C has rate 1/4.
"""

from bounds.bandit.environment import Environment

A = "absgauss(0,2)"
B = "absgauss(3.5,2)"
C = "exponential(1/4)"


def paper_environment(name: str, m: int) -> Environment:
    """Return Environment I if the name is `env1`, and otherwise Environment II, with m copies of the best arm.

    Environment I ranks arms by their medians, so B is best. Environment II ranks them by 0.8-quantiles, so C is.
    """
    if name == "env1":
        return Environment.read([f"15*{A}", f"{m}*{B}", f"5*{C}"], m, "0.5")
    return Environment.read([f"15*{A}", f"5*{B}", f"{m}*{C}"], m, "0.8")
