"""The Ontology view of the web page."""
