"""Frames: small scenes that are decided one at a time against an ontology that stays in memory."""
