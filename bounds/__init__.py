"""The mathematics: distributions, constants and exact laws of order statistics. No randomness, no I/O."""
