"""Symbolic work on a formula: its smooth pieces, its sign, and the time limits that keep SymPy from hanging."""
