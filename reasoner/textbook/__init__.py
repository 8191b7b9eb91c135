"""The completion algorithm for EL, as courses teach it.

It serves as an oracle for the Datalog path, so it may import the OWL model and nothing that reasons.
"""
