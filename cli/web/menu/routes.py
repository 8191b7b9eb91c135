"""The routes of the Menu view."""

import threading
from contextlib import nullcontext
from typing import Annotated, Literal

from fastapi import APIRouter, Query
from pydantic import BaseModel

import elc
from elc.cli.web.live import KEPT_OPEN, Live, Source
from elc.cli.web.menu import contents
from elc.cli.web.menu.contents import Contents, Menu, Truth

router = APIRouter(prefix="/menu", tags=["menu"])

# An open warehouse has read its imported menus already, so to wait for one is quicker than to open another.
_TURNS = threading.Semaphore(KEPT_OPEN // 2)


class Wishes(BaseModel, frozen=True, extra="forbid"):
    """A misspelt parameter is refused, since to pass over it would list dishes that do not suit."""

    dataset: str
    diet: tuple[str, ...] = ()
    without: tuple[str, ...] = ()
    allow_traces: bool = False
    max_price: float | None = None
    max_spiciness: str | None = None


class Reason(BaseModel):
    option: Literal["diet", "without", "max_price", "max_spiciness"]
    name: str | None
    answer: Truth
    statement: str | None
    missing: list[str]


class Dish(BaseModel):
    dish: str
    label: str
    iri: str
    answer: Truth
    price: float | None
    missing: list[str]
    reasons: list[Reason]


class Note(BaseModel):
    code: str
    severity: str
    message: str


class Found(BaseModel):
    dishes: list[Dish]
    notes: list[Note]


@router.get("/datasets")
def datasets(live: Source) -> list[Menu]:
    """The datasets that look like menus, the imported ones first."""
    return live.remember("menus", lambda: contents.menus(live))


@router.get("/contents")
def contents_of(live: Source, dataset: str) -> Contents:
    """What a menu can be asked for, and of an imported one each dish's diets and allergens."""

    def work_out() -> Contents:
        if _is_imported(live, dataset):
            return contents.imported(live, dataset)
        return contents.foreign(live, dataset, [dish.iri for dish in dishes(live, Wishes(dataset=dataset)).dishes])

    return live.remember(("menu contents", dataset), work_out)


@router.get("/dishes")
def dishes(live: Source, wishes: Annotated[Wishes, Query()]) -> Found:
    """Every dish, as `elc menu find --all` judges it, with a reason for each wish. Only the answer `yes` suits."""

    def work_out() -> Found:
        remarks: list[elc.Diagnostic] = []
        with _TURNS if _is_imported(live, wishes.dataset) else nullcontext(), live.warehouse() as warehouse:
            found = warehouse.find_dishes(**wishes.model_dump(), reasons=True, notify=remarks.append)
            rows = [Dish(**dict(zip(found.columns, row, strict=True))) for row in found.fetchall()]
        notes = [Note(code=one.code, severity=one.severity, message=one.message) for one in remarks]
        return Found(dishes=rows, notes=notes)

    return live.remember(("menu dishes", wishes), work_out)


def _is_imported(live: Live, dataset: str) -> bool:
    return any(menu.imported for menu in datasets(live) if menu.dataset == dataset)
