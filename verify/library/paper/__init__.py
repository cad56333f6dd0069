"""The paper's statements, one to a file. To add one, add a file that defines `CLAIM`."""
