"""Laws (distributions) that are computed in floating point, with estimates of their errors.

Their quantiles and means are never certified. A fall or a rise of a user's hazard can be: see `typed_monotonicity.py`.
"""
