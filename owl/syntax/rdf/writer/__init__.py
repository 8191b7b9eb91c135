"""Writes a document as triples, in Turtle or RDF/XML."""
