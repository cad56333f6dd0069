"""Formulas: read from text, evaluated in several kinds of arithmetic, and analysed symbolically.

    parse            Text to a SymPy expression
    program          An expression as a list of instructions, run in any arithmetic
    arithmetic/      Those arithmetics: floats, balls (Arb's midpoint-radius enclosures) and intervals
    asymptotics/     One more arithmetic, which bounds a formula on a whole half-line
    symbolic/        Proofs of sign, analytic pieces, and time limits for SymPy
    reference/       A second route from text to value, which shares no rewrite with the first and so can check it

Importing any of it installs `sympy_repairs`, which replaces the SymPy functions that guess a sign or a floor. So no
formula is built without those replacements.
"""

from bounds.formulas import sympy_repairs

sympy_repairs.install()
