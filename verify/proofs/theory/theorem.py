"""A named implication that derivations can cite: a textbook rule (`rules.py`) or a lemma (`tactics/lemmas.py`).

A `Theorem` is only a statement, and making one proves nothing. The kernel's `Fact` is what shows that it is true.
This file is trusted, because the rules are stated with it.
"""

from dataclasses import dataclass
from typing import NamedTuple

from verify.proofs.formulas import Both, Expression, Formula, If


@dataclass(frozen=True, eq=False)
class Theorem:
    """The statement that, for all values of the variables, the conclusion holds if all the premises do."""

    name: str
    premises: tuple[Formula, ...]
    conclusion: Formula

    @property
    def statement(self) -> Formula:
        """The theorem as one implication."""
        return If(Both(*self.premises), self.conclusion)

    def __call__(self, **values: Expression) -> "Instance":
        """Cite the theorem with values for some of its variables, by name, as in `MARKOV(U=X(k), c=1)`."""
        return Instance(self, values)


class Instance(NamedTuple):
    """A theorem, with values for the variables that have these names. Its other variables stay as they are."""

    theorem: Theorem
    values: dict[str, Expression]
