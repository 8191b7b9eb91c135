"""elc compiles OWL 2 ontologies to Datalog, and puts what follows from them in DuckDB.

The names in `__init__.pyi` are the public API, described in docs/reference/python.md. Every submodule is private.
"""

from lazy_loader import attach_stub as _attach_stub

__version__ = "0.1.0"
# Each name is imported on first use, so that a command pays only for the stages that it runs.
__getattr__, __dir__, __all__ = _attach_stub(__name__, __file__)
