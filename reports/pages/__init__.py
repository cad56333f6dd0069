"""One module to a kind of page. Each has an `add_page`, which fills a template and adds its figures and downloads.

A module whose name begins with that of another, such as `claim_views`, makes one piece of that page.
"""
