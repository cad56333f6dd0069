"""The formula inside a mean or a probability, and what is worked out about it before it is integrated.

Nothing here integrates. This package serves both the rigorous integrators (`bounds.order.certified`) and those in
floats (`bounds.order.floats`). A formula is in one order statistic or in two neighbours, called its *draws*.

    formula         how such a formula is written, and what can be read off it
    pointwise       the law's functions, which a formula may call
    reduction       an equal mean or probability with fewer draws or a simpler law
    separable       a formula in two draws as a sum of products
    crossings       where a formula can pass a level
    events          the set on which an event happens
    ties            whether two sides are exactly equal on an interval
    closed_forms    exact values, for settling equalities
    costs           the price of each step of the integrators
"""
