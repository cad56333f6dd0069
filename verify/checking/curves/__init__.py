"""Both sides of a claim as one parameter moves, for the report's figures. No verdict rests on them."""
