"""Decides what Datalog leaves open, by building models, as docs/contributors/models.md describes."""
