"""The files of a report, and writing them to a folder."""
