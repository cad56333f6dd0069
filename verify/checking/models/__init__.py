"""A model gives each symbol and quantity of a claim its value at one point. It never changes."""
