"""Symbolic work on a formula, with SymPy.

signs             Proofs that a formula has one sign for all values of its symbols
sign_chart        The intervals on which a formula in x is negative, zero or positive
smooth_pieces     A user's formula with jumps and kinks, cut into analytic pieces
time_limits       Limits of time and memory that keep SymPy from hanging
helper_process    The second process in which limited calls run
"""
