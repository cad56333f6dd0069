"""The SymPy symbols in which statements are written. They keep the names of Zhang and Ong's paper.

What a symbol assumes (positive, an integer) is part of every statement that uses it, because SymPy simplifies with it.
Values are looked up by a symbol's name. A symbol that the paper defines by a formula has that formula in
`bounds.constants`, or for H, H_tilde and C, in `bounds.bandit.complexity`.
"""

import sympy as sp

# A sample and its law
n = sp.Symbol("n", integer=True, positive=True)  # the sample size
k = sp.Symbol("k", integer=True, positive=True)  # a rank: X_(k) is the k-th largest draw
tau = sp.Symbol("tau", positive=True)  # the quantile level
L = sp.Symbol("L", positive=True)  # the infimum of the hazard rate
h_q = sp.Symbol("h_q", positive=True)  # the hazard rate at the tau-quantile
b = sp.Symbol("b", nonnegative=True)  # the supremum over n of n·|bias| of the empirical tau-quantile
b_upper = sp.Symbol("b_upper", nonnegative=True)  # an upper bound on b

# Free parameters and variables
epsilon = sp.Symbol("epsilon", positive=True)  # the size of a deviation
gamma = sp.Symbol("gamma", nonnegative=True)  # the exponent in a tail bound exp(-gamma)
lam = sp.Symbol("lambda", nonnegative=True)  # the argument of a moment generating function
mu = sp.Symbol("mu", nonnegative=True)  # the second argument of a Laplace transform of two variables
x, t, s = sp.symbols("x t s", positive=True)  # variables of functions. A hazard is a formula in x.

# The constants of the concentration bounds
v_r, v_l = sp.symbols("v_r v_l", positive=True)  # the variance factors of the right and left tails (Lemmas 1 and 2)
c_r = sp.Symbol("c_r", positive=True)  # the scale factor of the right tail (Lemma 1)
w_n = sp.Symbol("w_n", nonnegative=True)  # the bound b/n on the bias (Theorem 1)
alpha, beta = sp.symbols("alpha beta", positive=True)  # the variance and scale terms of Lemma 3
alpha_tilde, beta_tilde = sp.symbols("alpha_tilde beta_tilde", positive=True)  # those of Lemma 4

# Bandits
K = sp.Symbol("K", integer=True, positive=True)  # the number of arms
m = sp.Symbol("m", integer=True, positive=True)  # how many of the best arms are wanted
budget = sp.Symbol("budget", integer=True, positive=True)  # the total number of pulls, the paper's N
# An arm's gap is the distance from its quantile to the nearest one on the other side of the m-th place. Delta is the
# j-th smallest gap. j is a whole number, but is not declared so: `verify.proofs.audit.definitions` adds that fact.
Delta, j = sp.symbols("Delta j", positive=True)
# The complexities, which say how hard the best arms are to find. This H is not a cumulative hazard.
H, H_tilde = sp.symbols("H H_tilde", positive=True)  # H is that of Theorem 4, and H_tilde that of Theorem 8
C = sp.Symbol("C", positive=True)  # the constant in the exponent of Theorem 8
log_bar = sp.Symbol("log_bar", positive=True)  # 1/2 + (1/2 + 1/3 + ... + 1/K), which normalises the pulls per phase

epsilon_or_zero, L_or_zero = sp.symbols("epsilon L", nonnegative=True)
"""The paper's ε and L are positive, and SymPy simplifies with that. In a claim that a user writes, ε may be 0. So may
L, unless the claim is made under the paper's Assumption 1, which includes L > 0. Such claims use these two symbols,
which have the same names as `epsilon` and `L`, and so get the same values."""
