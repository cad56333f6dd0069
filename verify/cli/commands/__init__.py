"""The commands. Each reads its options, calls one function of `verify.api`, and prints the result."""
