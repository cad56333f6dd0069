"""The spaces that the search moves in, one for each kind of claim."""
