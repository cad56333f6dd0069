"""A user's own claims, from text or from a TOML file."""
