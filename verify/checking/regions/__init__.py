"""The *region* of an inequality: the set of points at which it is claimed, as its `where` condition gives it.

A default grid can miss a narrow region altogether, and then nothing would be checked. So `equalities` solves the
equalities in `where`, `region` moves a point inside, and `grid_points` does that for a grid. If no point is found,
`emptiness` tries to prove that there is none.

Choosing points decides no outcome, as `verify.checking.judge` tests `where` again at each. Only "the region is empty"
is a result.
"""
