"""The formulas that the errata display, each beside the computation of its two sides at chosen values, its *witness*.

A `Formula` (in `errata/sides.py`) is two sides in LaTeX, a relation, and a function that returns their values. Most
come in pairs: NAME is what the paper prints or implies, which must fail at the witness, and NAME_REPAIRED must hold.
Nothing checks that the LaTeX and the computation say the same thing, which is why they stand side by side.
"""
