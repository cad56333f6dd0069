"""A formula evaluated exactly as it was typed.

The compiled route (SymPy, then `bounds.formulas.program`) rewrites a formula before it evaluates it. This route shares
no rewrite with that one, and no table of operations, so that it can check it. Keep the two apart, even where they look
alike. They share only the reading of the text.

    tree               The formula as a tree, and its value in balls
    near_rational      Values too close to a rational for one ball to tell
    float_intervals    Its range on many intervals at once
    derivatives        The range of its derivative on them
    singularities      Where it jumps, bends or spikes
    infimum            Its infimum, by branch and bound
"""
