"""A compass-rule traverse: `route` reads the book, `directions` and `heights` prepare it, `adjustment` closes it."""
