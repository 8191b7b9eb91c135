"""The model of OWL 2 and SWRL, the values of literals, and the syntaxes that spell them."""
