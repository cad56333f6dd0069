"""Best-arm identification: environments, phase lengths, complexity and bounds on the error."""
