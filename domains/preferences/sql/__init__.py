"""Compiles a profile to SQL, and stores it as a view."""
