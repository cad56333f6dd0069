"""Does a claim hold at a point? A *case* is one inequality of a claim at one point, and it goes through five stages.

1. Request: `request` reads what the user asked for.
2. Point: `domains` gives the populations (laws, say) and the shapes (n and k, say), `points` the free parameters, and
   `regions` moves a point into the claim's `where`, the condition under which it is claimed.
3. Values: a model from `models` gives every symbol and term its value at the point.
4. Outcome: `outcomes` compares the two sides, at the precisions that `decision` chooses.
5. Record: `recording` writes the `Case`, with the estimates from `simulation` and the command from `replay`.

`judge` takes points through stages 3 to 5, and `sweep` runs it over a grid. `looseness` (how much slack a bound has)
and `curves` (figures) start from finished records, and change no outcome.
"""
