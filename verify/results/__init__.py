"""The records of what was found. They are what the Python API returns, and also what `--json` prints.

A record's field names are the keys of the JSON, which docs/formats.md promises to programs, so they do not change.
Nothing here evaluates a claim (a statement to check, made of inequalities) or imports one: records hold only numbers
and text.

    record        the base class: a dict with typed fields
    figures       how a number is held, so that it shows only correct digits
    summary       the layout of a record's `repr`
    provenance    the versions and inputs that a result was computed with

    cases, rows   one inequality at one point, and a table of such cases
    claims/       all the cases of one claim, with its statement and its verdict
    proofs/       derivations, the audit of printed proofs, and errata
    tightened     the best value of a constant
    curves        the lines that a report draws
    values        the results of `constants` and `compare`
    experiments/  the results of `bandit`, `plan` and `reproduce`
"""
