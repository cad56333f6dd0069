"""The options that several commands share, as Click decorators.

    shared   output, seeds and workers, and how parsed options become the arguments of a function
    cases    which cases of a claim to check
    claims   a user's claim, from a file or from the command line itself
    rewards  the arms of a bandit, as laws or as a file of rewards

Click reads every value as text, and converts none. The Python API then reads numbers exactly and validates them, so the
two give the same results and the same messages.
"""
