"""From the values of the two sides at a point to the outcome of the case."""
