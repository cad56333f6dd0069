"""The distributions that the search draws, and how it varies them."""
