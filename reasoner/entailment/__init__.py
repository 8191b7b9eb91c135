"""Whether one ontology entails another."""
