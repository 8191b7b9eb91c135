"""What every other part stands on: errors, diagnostics, limits, scratch files and worker processes."""
