"""What claims range over, and how the symbols in them get their values."""
