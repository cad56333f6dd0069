"""How close a point comes to breaking a claim."""
