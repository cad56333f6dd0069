"""What happens in practice? Constants, radii, bandit runs, budgets, and the paper's own experiments."""
