"""The mathematics that the kernel takes on trust.

`terms` and `q_sar` say what each term means, `rules` has the textbook theorems that serve as axioms, and `names` makes
definitions and variables. `theorem` is the form in which a rule is stated.
"""
