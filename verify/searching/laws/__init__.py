"""The laws that the search proposes, how it mutates them, and how it shrinks them.

| File               | Its job                                                                         |
|--------------------|---------------------------------------------------------------------------------|
| `proposals`        | The entry point: random laws of a claim's class, and their mutations            |
| `classes`          | Which named families and which piecewise hazards each class of laws contains    |
| `float_hazards`    | Piecewise constant or linear hazards, in floats alone so that they are cheap    |
| `hazard_proposals` | Drawing and mutating those                                                      |
| `near_atoms`       | Those of them that approximate a law on a few points                            |
| `shrinking`        | Simpler versions of a piecewise hazard, and the order in which laws are simpler |

Nothing here is trusted. A counterexample's law is built again exactly from its name, and `verify.checking.judge` checks
for itself that the law meets the claim's assumptions.
"""
