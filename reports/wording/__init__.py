"""Results in words and figures, shared by the pages, the terminal and notebooks."""
