"""The audit of the proofs that Zhang and Ong's paper prints, step by step. It looks for faults, and proves no claim.

It is separate from the proof kernel (`verify.proofs.kernel`), and shares no translation to Z3 with it. `steps` has the
kinds of step, `decide` settles one step with the help of `smt` and `definitions`, and `auditor` combines the steps of a
proof and of those it cites.
"""
