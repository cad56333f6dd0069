"""Charts of theory against experiment, as plain data that Matplotlib and the picker's script both draw."""
