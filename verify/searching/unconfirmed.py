"""A violation that a search saw in floats, and that the judge neither certified nor ruled out."""

from typing import NamedTuple

from verify.checking.outcomes.comparison import STOPPED
from verify.results.cases import Case
from verify.searching.scoring.scorer import Trial


class Doubt(NamedTuple):
    """The `case` is what the judge made of the trial: a `numeric` violation, or `undecided`."""

    trial: Trial
    case: Case

    @property
    def is_serious(self) -> bool:
        """Whether the judge saw the violation too, or was stopped before it could look.

        Otherwise it compared the sides more carefully than the search, and they were too close or had no bounds.
        """
        return self.case.shows_violation or self.case.cause == STOPPED.cause
