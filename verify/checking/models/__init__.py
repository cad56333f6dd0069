"""Values at a point. A *model* is one point of a claim, and gives each symbol and each term its value there.

There is one kind for each kind of thing that a claim can be about: `samples` for a law, `bandits` for a set of arms,
and `finite` for a finite product space. A model never changes, and knows nothing of outcomes, simulations or records.
`roots`, `root_finding` and `continuity` give a value to the solution of an equation.
"""
