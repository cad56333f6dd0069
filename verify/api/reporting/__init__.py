"""Compute the results that an HTML report shows. The package `reports` draws them, and computes nothing itself.

A report has a page for each claim (a statement made of inequalities), and other pages that are called *sections*.

    new_report      `report`, which decides what goes in and runs the work
    stored          `report_from` and `load_results`, which read a results.json
    options         which of the options of `report` are about claims, and which about a file of rewards
    reward_file     the experiment that a report runs on such a file
    scheduling      the order of the work, so that each page is written as soon as it can be
    site_writer     handing finished results to the site

    claim_pages     what a claim's page shows beyond its result
    sections        the jobs behind each section
    distributions   the section about the catalogue of laws
    environments    the section about the error of Q-SAR, the paper's bandit algorithm
"""
