"""Preferences: profiles, the concepts of the scoring and the order logic, and learning from ratings.

Each call starts in `preferences`. `profile` reads a profile, `binding` ties it to its items, and `sql` ranks them.
"""
