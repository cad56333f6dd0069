"""The arithmetics in which a compiled formula can run. Each is a table from an operation's name to a function.

operations       The names of the operations; plain floats, mpmath, and real and complex balls
intervals        Rigorous intervals, whose ends may be infinite
running_error    Float arrays that carry an estimate of their own error
scaled_floats    Float arrays that do not overflow
stable_logs      Not an arithmetic: rewrites that keep the logarithm of a tail probability accurate in floats
"""
