"""Decides what Datalog leaves open, by building models. docs/models.md describes the procedure and its sources."""
