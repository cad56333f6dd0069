"""Representations of a hazard: as an analytic formula, in pieces, as samples, and as a table of its integral."""
