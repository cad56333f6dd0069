"""The best value of a constant in a claim."""
