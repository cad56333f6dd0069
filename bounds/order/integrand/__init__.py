"""A formula in one order statistic or two neighbours, and what is worked out about it before it is integrated."""
