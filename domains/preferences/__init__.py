"""Preferences: profiles, the concepts of the scoring and the order logic, and learning from ratings."""
