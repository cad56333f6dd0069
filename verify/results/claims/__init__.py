"""The record of a claim that was checked.

result     `ClaimResult`: the claim's cases (its inequalities at single points), and the verdict that follows
statement  the claim itself, as text and LaTeX
factors    how loose its bounds are, over all the cases
status     the exit status of a command that checked some claims
"""

from verify.results.claims.result import ClaimResult, Coverage, exit_status
from verify.results.claims.statement import StatedAssumption, StatedName, StatedPart, Statement
from verify.results.claims.status import worst_status

__all__ = [
    "ClaimResult",
    "Coverage",
    "StatedAssumption",
    "StatedName",
    "StatedPart",
    "Statement",
    "exit_status",
    "worst_status",
]
