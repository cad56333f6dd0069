"""The arms and environments of the paper's experiments."""

from bounds.bandit.environment import Environment

A, B, C = "absgauss(0,2)", "absgauss(3.5,2)", "exponential(1/4)"


def paper_environment(name: str, m: int) -> Environment:
    """The paper's `env1` (medians, B is best) or `env2` (0.8-quantiles, C is best)."""
    if name == "env1":
        return Environment.read([f"15*{A}", f"{m}*{B}", f"5*{C}"], m, "0.5")
    return Environment.read([f"15*{A}", f"5*{B}", f"{m}*{C}"], m, "0.8")
