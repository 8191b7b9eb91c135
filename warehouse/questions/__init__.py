"""Class expressions and release checks, asked of a stored dataset."""
