"""A policy's probability of error, however small, by adaptive importance sampling.

A *policy*, such as Q-SAR, tries to choose the *good* arms of a bandit, the m with the highest quantiles, and not the
*bad* ones. It accepts or rejects one arm in each phase.

A run that errs has one *first* error: a phase in which a good arm is rejected or a bad arm is accepted. That event is
split into disjoint *failure modes*, by where the other arms' estimates lie. The sampler draws a phase and a mode, then
estimates for that phase that fit the mode, and then earlier phases that lead to those estimates. The run counts, with
its likelihood ratio as its weight, only if its first error is the very one that was drawn. The mean weight is unbiased,
but is reported as 1 if it exceeds 1.

| Module | Its job |
|---|---|
| `estimator`, `result` | The entry point `rare_error`, and what it returns. |
| `arrangements` | The case analysis that splits a first error into failure modes. Read it first. |
| `proposal`, `adaptation` | The law from which a mode's few decisive estimates are drawn, and how it is fitted. |
| `failure_modes` | Drawing all the other estimates of that phase, with `tilting` and `truncated_normal`. |
| `runs` | Drawing the earlier phases, and playing the policy on them. |
| `batch` | Those steps in order, with resampling between the cheap ones and the costly ones. |

docs/rare-errors.md says how well it does, and where it can fail.
"""

from simulations.rare.estimator import affordable_runs, check_rare, rare_error
from simulations.rare.result import ErrorEstimate

__all__ = ["ErrorEstimate", "affordable_runs", "check_rare", "rare_error"]
