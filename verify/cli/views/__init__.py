"""Results as text for the terminal. A view takes records from `verify.results` and prints them, and gives no verdict.

    terminal                             paragraphs and tables in 80 columns, through which all the others print
    claims                               a checked claim, in three sections: `statements`, `verdicts` and `cases`
    proofs, errata, best_constants       the results of `steps`, `errata` and `tighten`
    constants, comparisons               those of `constants` and `compare`
    bandit, plan, reproduction           those of `bandit`, `plan` and `reproduce`; the first two open with `arms`
    report                               what `report` says when it is done

Words that the HTML report uses too come from `reports.wording`. That package imports none of ours, so its functions are
given a record's JSON.
"""
