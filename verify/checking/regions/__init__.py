"""The set of points at which a claim is made: whether it is empty, and how to move a point into it."""
