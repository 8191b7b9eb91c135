"""From a program to answers: the driver, models, entailment, queries and explanations, and two checks on them."""
