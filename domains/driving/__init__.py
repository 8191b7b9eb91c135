"""Frames: small scenes that are decided one at a time against an ontology that stays in memory.

A frame is read by `stream`, gets its decision from `answers`, and reaches the warehouse through `spool` and `store`.
"""
