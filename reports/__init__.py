"""Turn the JSON of a result into a static web site, figures, tables and sentences.

This package computes no mathematics, and may not import the packages that do. It sees only JSON, so it can render a
result that an earlier release stored. `records` describes that JSON, and `render` is the way in.

- `pages` has a module for each kind of page, which fills one of the `templates`. `static` has the scripts and styles.
- `charts`, `components`, `typesetting` and `wording` make the figures, tables, formulas and sentences of those pages.
- `output` collects the files and writes them, and `growing` does so while a report is still being computed.
- `notebook` shows a result in a notebook.
"""
