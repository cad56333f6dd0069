"""Machine-checked proofs that a claim holds for every law and every value of its parameters.

The design is that of an LCF-style proof assistant, such as HOL Light: a small trusted core is the only code that can
make a fact, and everything else can only ask it to. The trusted modules, in the order in which to read them:

    formulas     terms and formulas, and substitution in them
    theory       what the terms mean, and the textbook theorems that are taken as axioms
    kernel       the rules of inference
    statements   a claim as one formula, and the test that a fact says just that

These are not trusted:

    tactics      the language in which derivations are written
    printing     formulas as text and as LaTeX
    records      derivations as records for JSON and for the report
    audit        a separate check of the steps that the paper prints, which proves no claim
"""
