"""Manchester syntax, for files and for the expressions and statements that people type."""
