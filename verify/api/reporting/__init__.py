"""Gathering the results that a report shows."""
