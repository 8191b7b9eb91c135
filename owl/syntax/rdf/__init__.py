"""OWL in RDF: RDF/XML, Turtle, N-Triples, N3 and JSON-LD."""
