"""Why a statement follows: a minimal set of axioms, and a proof from them."""
