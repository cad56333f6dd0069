"""What happens in practice? Each of five public functions has a module of its name, and returns a record.

    constants   the paper's constants for one law, with their `formulas`
    compare     the confidence radii of the paper's bound, of ours and of rivals
    bandit      simulated errors (`policy_errors`) beside what the theorems say (`complexities`)
    plan        the budget for a target error, from `guarantees` and the folder `budgets`
    reproduce   the paper's own experiments, with its tables and pictures from `paper_exhibits`

`task` reads the arms for `bandit` and `plan`, and `task_record` describes them.
"""
