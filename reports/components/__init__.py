"""Tables and figures that several pages use, or that take too much work to stand in one page's module."""
