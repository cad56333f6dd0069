"""The bias constant b of the paper's Theorem 2: the supremum over n of n·|E X_(k) - Q|.

Q is the law's tau-quantile, and X_(k) is its estimate: the k-th largest of n draws, for k = floor(n·(1 - tau)). The
paper (Zhang and Ong, ICML 2021) needs only that b exists and gives no value, so b is bounded here from both sides.

| Module | Its job |
|---|---|
| `estimate` | The bias E X_(k) - Q at one n, and the largest size of n·bias that is found, which is at most b |
| `scan` | A search in floats for the n that has that value |
| `upper_bound` | A proved bound that is at least b |
| `limit` | The part of that proof that covers all large n |
| `rank_rounding` | How the floor in k behaves as n varies |
"""
