"""Gauss-Legendre quadrature in floats. Errors are estimated, and never proved.

`panels` has the subintervals, `gauss` the rule on each, `adaptive` the driver that splits them until the rule is good
enough, and `remainder` the part of an integral that lies past the last panel.

The ball route has its own quadrature, with proved error bounds. This one checks it, and so shares no code with it.
"""
