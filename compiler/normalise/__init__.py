"""From axioms to the integer facts that the calculus reads. `steps.py` has the order of the work."""
