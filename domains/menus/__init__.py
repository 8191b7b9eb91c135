"""Restaurant menus: spreadsheets as ontologies, and the questions of diners as class expressions.

An import starts in `importing`, and a question in `dishes`. For a menu that somebody else wrote, `foreign` answers it,
with `names`, `usage` and `absence`.
"""
