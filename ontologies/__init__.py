"""The bundled example ontologies and their queries."""

from pathlib import Path

# The namespace of menu-vocabulary.ofn.
MENU = "https://example.org/elc/menu#"

DATASETS = {
    "curry": ["curry.omn"],
    "burgers": ["burgers.omn"],
    "sushi": ["sushi.omn"],
    "restaurant": ["restaurant.ofn"],
    "driving": ["driving.omn", "driving.swrl"],
}


def files() -> list[Path]:
    return sorted(path for path in Path(__file__).parent.iterdir() if path.is_file() and path.suffix != ".py")
