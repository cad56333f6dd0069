"""The compiled bandit engine: many runs of an elimination policy, without ever storing a sample.

An *elimination policy*, such as Q-SAR, samples its active arms in phases, and accepts or rejects one arm after each. A
policy that ranks arms by a quantile needs only one or two order statistics of each arm in each phase. The engine draws
those of a growing *uniform* sample, and maps them through the arm's quantile function (inverse transform sampling). It
is tested against `simulations.policies`, which draws and sorts every reward. The two take their sample sizes and ranks
from the same code in `bounds`, but share no sampling and no decision rule.

| Module | Its job |
|---|---|
| `batch` | The entry point, in plain Python: choose a sampler, allocate memory, run one batch. |
| `layout` | The arrays that the compiled code works on, and the words used for them. Read it first. |
| `kernel`, `decision`, `scores` | The loop over runs and phases; which arm leaves; each arm's estimate. |
| `buckets`, `tree` | Two exact samplers of order statistics, for small budgets and for large ones. |
| `drift` | Tail bounds that spare most of the draws when there are many arms. |
| `pinned` | Estimates conditioned on a later order statistic, for `simulations.rare`. |
| `tables`, `lookup` | Quantile functions as piecewise cubics: building them, and evaluating them. |
| `splitmix`, `binomial`, `selection`, `compiling` | Random numbers, quickselect, and how Numba is used. |

Importing this package does not load Numba. Running a batch does.
"""
