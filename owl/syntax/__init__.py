"""A module or a package for each syntax, with its reader and, where there is one, its writer."""
