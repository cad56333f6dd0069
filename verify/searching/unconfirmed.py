"""A violation that the search saw in floats, and that the judge neither certified nor ruled out.

The *judge* (`verify.checking.judge`) decides a claim at one point, in ball arithmetic where it can. Without its
certificate, a violation refutes nothing. But dropping it could let a false claim get the verdict `supported`, which
says that no violation was found. So it is kept, and `final_cases` reports the most convincing one.
"""

from typing import NamedTuple

from verify.checking.outcomes.comparison import STOPPED
from verify.results.cases import Case
from verify.searching.scoring.trial import Trial


class UnconfirmedViolation(NamedTuple):
    """A point that seems to fail, and what the judge made of it."""

    trial: Trial
    case: Case
    """Its outcome is `violated` with only `numeric` evidence (floats, with no rigorous error bound), or `undecided`."""

    @property
    def is_credible(self) -> bool:
        """Whether the judge saw the violation too, or ran out of work before it could look.

        Otherwise the judge compared the sides more carefully than the search did, and they were too close to tell
        apart, or could not be bounded.
        """
        return self.case.shows_violation or self.case.cause == STOPPED.cause
