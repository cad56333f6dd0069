"""The statements of Zhang and Ong's *Quantile Bandits for Best Arms Identification* (ICML 2021), one to a file.

Every verdict trusts these files to say what the paper says, so each header shows its statement, with its place in the
paper and its errata (docs/errata.md). To add a statement, add a file that defines `CLAIM`.

`Part(name, left, right)` says that left ≤ right, for the values that meet its `where`. Its `sweep` gives the values of
a parameter at which it is checked by default. A `Claim` has some parts, a setting that says what they range over
(`Ranks` for every n and k, `Levels` for every n and tau), and the assumptions on the law, which is the distribution of
one draw. `verify/claims/claim.py` has the details.

    X(k), S(k)          the k-th largest of n draws, and the spacing X(k) - X(k + 1)
    Q, Q_hat            the quantile at the level tau, and its estimate X(k) at the rank k = ⌊n(1 - tau)⌋
    L, b                the law's least hazard rate, and the least bound on n times the bias of Q_hat
    v_r, c_r, v_l, w_n  the paper's constants, which `bounds/constants.py` defines with its α, β, φ and ζ

Assumption 1 is that the support is [0, ∞), and that the hazard rate never falls and starts above 0. Assumption 2 is
that the density is continuously differentiable.
"""
