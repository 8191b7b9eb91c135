"""The OBO flat file format."""
