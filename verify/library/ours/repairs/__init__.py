"""Our mended forms of statements in `paper/` that are false, or too narrow for the use that the paper makes of them."""
