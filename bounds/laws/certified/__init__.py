"""Laws (distributions) whose functions are enclosed in Arb's rigorous intervals, so that results can be certified."""
