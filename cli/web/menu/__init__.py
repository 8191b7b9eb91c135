"""The Menu view of the web page."""
