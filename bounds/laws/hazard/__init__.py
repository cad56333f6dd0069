"""Representations of a hazard rate: as an analytic formula, in pieces, as samples, and as a table of its integral."""
