"""One module to a kind of page."""
