"""The kinds of arithmetic in which a compiled formula can run: floats, balls and intervals."""
