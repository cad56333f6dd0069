"""The constants of the paper's Lemmas 1 to 4 that `tighten` can vary, and where each one's worst case lies.

`lemma_constants.toml` has a claim for each, which is the lemma with that one constant left free. `tighten` moves such a
constant until the lemma has a counterexample, and a report shows how far each could be improved. To save time, the
report's search starts at the parameter values recorded here, which a full search found. It still moves each constant
and certifies its counterexample afresh, so a poor start can weaken a result but cannot make it false.

Lemmas 1 and 2 bound the tails and the moment generating function (MGF) of the k-th largest of n draws. Lemmas 3 and 4
bound the tails of the empirical τ-quantile. vʳ, vˡ and cʳ are the variance factors and the scale of Lemmas 1 and 2, for
the right and the left tail. α, β, α̃ and β̃ are the constants of the two-sided bounds in Lemmas 3 and 4.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from verify.claims import Claim
from verify.claims.user.files import load_claims

WORST_LAW = "exponential(1)"
"""The law at which each search starts. The lemmas assume a hazard rate that never falls, and this one is constant."""


class Varied(NamedTuple):
    """One constant that is varied."""

    words: str
    """Which constant it is, as a report says it."""

    start: str
    """The point at which the search starts, as `name=value` pairs. It is empty if the full search refutes no value."""


VARIED = {
    "lemma1-tail-variance": Varied("the tail: the 2 in vʳ", "n=5e10 k=128348929 gamma=800"),
    "lemma1-tail-scale": Varied("the tail: the 2 in cʳ", "n=2 k=1 gamma=2e5"),
    "lemma1-mgf-variance": Varied("the MGF: the 2 in vʳ", "n=500 k=1 lambda=0.0003"),
    "lemma1-mgf-scale": Varied("the MGF: the 2 in cʳ", "n=2 k=1 lambda=0.9999"),
    "lemma2-tail-variance": Varied("the tail: the 2 in vˡ", "n=2e11 k=199653454360 gamma=2000"),
    "lemma2-mgf-variance": Varied("the MGF: the 2 in vˡ", "n=1000 k=1000 lambda=0.5"),
    "lemma3-right-variance": Varied("right: the constant term", "n=1e12 tau=0.996 epsilon=0.0009"),
    "lemma3-right-scale": Varied("right: the factor of ε", "n=9 tau=0.46 epsilon=5000"),
    "lemma3-left-variance": Varied("left: the factor of (1 + τ)/(1 − τ)", "n=1e10 tau=0.4 epsilon=0.0005"),
    "lemma3-left-scale": Varied("left: the factor of ε", ""),
    "lemma3-two-sided-alpha": Varied("two-sided: the 4 in α", "n=5e10 tau=0.4 epsilon=0.0002"),
    "lemma3-two-sided-beta": Varied("two-sided: the 4/3 in β", "n=7 tau=0.32 epsilon=3000"),
    "lemma4-right-variance": Varied("right: the constant term", "n=2e10 tau=0.9934 epsilon=0.0022"),
    "lemma4-right-scale": Varied("right: the factor of ε", "n=500 tau=0.5 epsilon=700"),
    "lemma4-left-variance": Varied("left: the factor of (2 + τ)/(1 − τ)", "n=4e10 tau=0.45 epsilon=0.0004"),
    "lemma4-left-scale": Varied("left: the factor of ε in the term with n", ""),
    "lemma4-two-sided-alpha": Varied("two-sided: the 2 in α̃", "n=5e9 tau=0.4 epsilon=0.0007"),
    "lemma4-two-sided-beta": Varied("two-sided: a factor of β̃", "n=500 tau=0.5 epsilon=12000"),
}
"""Each constant, by the id of its claim in `lemma_constants.toml`."""


def varied_in(statement: str) -> list[str]:
    """Return the ids of the claims that each vary one constant of the statement with this id."""
    return [name for name in VARIED if name.startswith(f"{statement}-")]


@cache
def varied_claims() -> dict[str, Claim]:
    """Return the claims of `lemma_constants.toml`, by id."""
    return {claim.id: claim for claim in load_claims(Path(__file__).with_name("lemma_constants.toml"))}
