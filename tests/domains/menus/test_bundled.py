"""The bundled menus. The expected dishes and the numbers of rows are HermiT's."""

from functools import cache

import pytest
from locations import ONTOLOGIES
from repeats import quick_first

import elc

DISHES = """
    SELECT subclass FROM subclass_of WHERE superclass = ?
    INTERSECT SELECT subclass FROM subclass_of WHERE superclass = 'MenuItem'"""
ROWS = {
    "curry": {"subclass_of": 492, "instance_of": 18, "object_fact": 11},
    "burgers": {"subclass_of": 517},
    "sushi": {"subclass_of": 344, "instance_of": 99, "object_fact": 32, "data_fact": 11},
}
KINDS = {
    "curry": {
        "VegetarianCurry": "ButterPaneer ChanaMasala EggCurry SaagAloo TarkaDal",
        "NonVegetarianCurry": "ButterChicken ChickenKorma ChickenPhaal GreenCurry KatsuCurry MassamanCurry "
        "PorkVindaloo RoganJosh",
        "VeganCurry": "ChanaMasala SaagAloo",
        "NutFreeCurry": "ButterChicken ChanaMasala ChickenPhaal EggCurry GreenCurry KatsuCurry PorkVindaloo "
        "RoganJosh SaagAloo TarkaDal",
        "SpicyCurry": "ChickenPhaal GreenCurry PorkVindaloo",
        "MildCurry": "ChickenKorma EggCurry KatsuCurry SaagAloo TarkaDal",
        "ComplexCurry": "ButterChicken ButterPaneer KatsuCurry MassamanCurry PorkVindaloo",
    },
    "burgers": {
        "PescatarianBurger": "GardenBurger HarbourBurger HoneyTofuBurger PrawnBurger SatayBurger WoodlandBurger",
        "VegetarianBurger": "GardenBurger HoneyTofuBurger SatayBurger WoodlandBurger",
        "VeganBurger": "GardenBurger SatayBurger",
        "Cheeseburger": "DoubleBaconBurger FirehouseBurger WoodlandBurger",
        "SpicyBurger": "FirehouseBurger PrawnBurger",
        "FillingBurger": "DoubleBaconBurger GardenBurger",
        "HealthyBurger": "ClassicBurger GardenBurger HoneyTofuBurger",
        "GlutenFreeBurger": "PrawnBurger",
        "EggFreeBurger": "ClassicBurger FirehouseBurger GardenBurger HoneyTofuBurger PrawnBurger SatayBurger",
        "BurgerWithShellfish": "PrawnBurger",
        "BurgerWithShellfishTraces": "HarbourBurger PrawnBurger",
    },
    "sushi": {
        "VegetarianSushi": "CucumberMaki DaikonMaki SesameInari SweetPotatoMaki",
        "VeganSushi": "CucumberMaki DaikonMaki SesameInari",
        "RawSushi": "IkuraGunkan SalmonNigiri SpicyTunaTemaki TunaNigiri",
        "FriedSushi": "DragonRoll SweetPotatoMaki TamagoNigiri",
        "SpicySushi": "SalmonNigiri SpicyTunaTemaki TunaNigiri",
        "GlutenFreeSushi": "CucumberMaki DaikonMaki IkuraGunkan OctopusNigiri PrawnNigiri SalmonNigiri "
        "SpicyTunaTemaki TamagoNigiri TunaNigiri",
    },
}


@pytest.fixture(scope="module")
def menu():
    return cache(lambda name: elc.classify(ONTOLOGIES / f"{name}.omn"))


@pytest.mark.parametrize("name", quick_first(KINDS))
def test_what_follows_from_the_recipes(menu, name):
    (report,) = menu(name).reports
    assert {view: count for view, count in report.rows.items() if count} == ROWS[name]
    for kind, dishes in KINDS[name].items():
        found = sorted(dish for (dish,) in menu(name).sql(DISHES, [kind]).fetchall())
        assert (kind, " ".join(found)) == (kind, dishes)


def test_vegetarian_without_peanuts_and_not_too_hot(menu):
    wish = "MenuItem and VegetarianCurry and not SpicyCurry and not (hasIngredient some Peanut)"
    rows = menu("curry").query(wish, notify=lambda remark: None).fetchall()
    assert [row[0] for row in rows] == ["ButterPaneer", "ChanaMasala", "EggCurry", "SaagAloo", "TarkaDal"]
