"""From the values at a point to the outcome of an inequality there (holds, violated and so on), at one precision.

`comparison` gives the outcome: `conditions` says whether the point is one that the claim speaks of, and then the two
sides are compared. `equality` and `exact_zero` settle ties, which no precision can. `every_b` and `growth_in_b` extend
an outcome to every value that the bias constant b, which is known only to lie in an interval, may have.
"""
