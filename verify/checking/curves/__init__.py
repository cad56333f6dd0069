"""Both sides of a claim as one parameter moves, for the report's figures. No verdict rests on them.

`lines` picks which lines through the checked points to draw, and `tracing` makes a curve of each. It takes its points
from `line_points`, its simulations from `experiments`, and the curves about Q-SAR, the paper's bandit algorithm, from
`bandit_errors`.
"""
