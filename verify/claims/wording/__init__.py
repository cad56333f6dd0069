"""A claim in words: its statement, its hypotheses and its notation."""
