"""The file formats that rewards come in: the measured results of the alternatives (*arms*) that a user compares.

`detection.read_grid` chooses among `text`, `xlsx` and `json_documents`, which all give rows of cells. `npy` gives arms
directly, since an array has no header or layout to be found.
"""
