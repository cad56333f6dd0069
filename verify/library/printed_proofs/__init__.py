"""Zhang and Ong's own proofs, written down step by step so that each step can be audited (`verify.proofs.audit`).

A file named after a claim defines `ROUTES`: for each part (one inequality) of the claim, the steps of its proof, in our
words. Files that start with _ hold steps that several proofs share. The kinds of step are in
`verify/proofs/audit/steps.py`:

    Holds(name, text, statement, given)   a formula that is decided by machine, for all values that meet `given`
    Uses(claim, part)                     an appeal to another statement
    Classical(name, text)                 an appeal to a textbook theorem, which nothing checks
    Sampled(name, text, check)            something that is only tried at some points
    Slip(printed, intended)               a line that is wrong as printed, and the line that was plainly meant

A step is written as the paper takes it, so some of these steps are false, and `errata/` cites them. Nothing checks that
the steps add up to a proof. They judge the paper's text, and no verdict on a claim rests on them. The proofs that a
verdict can rest on are in `derivations/`.
"""
