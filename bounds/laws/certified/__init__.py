"""Laws whose functions are enclosed in ball arithmetic, so that evidence about them can be certified."""
