"""The reference route: a formula evaluated term for term as a user typed it.

The compiled route (SymPy, then `bounds.formulas.program`) rewrites a formula before it evaluates it. The reference
route shares no rewrite and no table of operations with it, so each can check the other. Keep the two apart, even where
they look alike. They share only the parser and the numerical libraries.

    tree               The formula as a tree, and its value in balls (Arb's rigorous intervals)
    near_rational      Values too close to a rational for one ball to tell
    float_intervals    Its range on many intervals at once
    derivatives        The range of its derivative on them
    singularities      Where it jumps, bends or spikes
    infimum            Its infimum, by branch and bound
"""
