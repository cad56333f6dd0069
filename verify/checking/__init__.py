"""Does it hold at this point? A point becomes values, values an outcome, and the outcome a record."""
