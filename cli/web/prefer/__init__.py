"""The Preferences view of the web page."""
