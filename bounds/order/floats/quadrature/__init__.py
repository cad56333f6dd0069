"""Gauss-Legendre quadrature in floats. Errors are estimated, and never proved.

`panels` has the subintervals, `gauss` the rule on each, `adaptive` the loop that splits them until the rule is good
enough, and `remainder` the part of an integral that lies past the last panel.

`bounds.order.certified` has its own quadrature, with proved error bounds. The tests compare the two, so they share no
code.
"""
