"""LaTeX as MathML for pages, and as plain text for the terminal."""
