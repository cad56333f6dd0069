"""A user's own claims, from text or from a TOML file.

A user gives a claim as *keys*, such as `statement` (the inequality), `where` (the condition under which it is claimed)
and `laws`. docs/claims.md lists them all. They pass through these modules in turn:

    files             reads the keys of each claim from a TOML file
    builders          has `claim_from`, the one entrance for files, Python and the command line
    keys              checks that the keys have the right form and go together
    assembly          parses their texts and puts the `Claim` together, with the help of the last two
    free_parameters   finds the range of each free parameter, and its default values
    inferred_setting  works out what the claim ranges over from what it mentions
"""
