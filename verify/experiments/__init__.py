"""The public functions that compute or simulate what the bounds of Zhang and Ong's paper come to in practice.

Each has a module of its name, and returns records. None gives a verdict on a claim.

    constants   the paper's constants for one law, with their `formulas`
    compare     the confidence radii of the paper's bound, of ours and of rivals
    bandit      simulated errors (`policy_errors`) beside what the theorems say (`complexities`)
    plan        the budget for a target error, from `guarantees` and the folder `budgets`
    reproduce   the paper's own experiments, with its tables and pictures from `paper_exhibits`

`task` reads the arms for `bandit` and `plan`, and `task_record` describes them.
"""
