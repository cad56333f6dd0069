"""The options that several commands share, as Click decorators.

    shared   output, seeds and workers, and how parsed options become the arguments of a function
    cases    the laws and parameters at which to check a claim's inequalities
    claims   a user's claim, from a file or from the command line itself
    rewards  the arms of a bandit, as laws or as a file of rewards

Apart from flags, Click leaves every value as text. The Python API then reads numbers exactly and validates them, so the
command line and the API give the same results and the same messages.
"""
