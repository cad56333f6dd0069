"""From the values at a point to the outcome of its case, at one precision.

`comparison` gives the outcome: `conditions` says whether the point is one that the claim speaks of, and then the two
sides are compared. `equality` and `exact_zero` settle ties, which no precision can. `every_b` and `growth_in_b` extend
an outcome to every value that the bias constant b may have.
"""
