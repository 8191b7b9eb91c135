"""How well simulated users are learned: Kendall's τ against their hidden profiles, on the items that they did not rate.

Every user starts from the same profile, and in each cycle rates the best unrated items and some random ones.
"""

import argparse
import random
from pathlib import Path
from statistics import fmean, quantiles
from tempfile import TemporaryDirectory

import elc
from elc.domains.preferences.agreement import kendall_tau
from elc.domains.preferences.concepts import HEIGHTS

RANGES = {"price": (300, 1500), "speed": (1, 4), "screen": (11, 18)}
BRANDS = list("ABCDE")
START = {
    "attributes": {
        "price": {"shape": "lt", "points": list(RANGES["price"])},
        "speed": {"shape": "rt", "points": list(RANGES["speed"])},
        "screen": {"shape": "rt", "points": list(RANGES["screen"])},
        "brand": {"degrees": dict.fromkeys(BRANDS, 0.5)},
    }
}
MODELS = {"weighted average": False, "monotone rules": True}


def hidden_profile(chance):
    """Any of the four shapes for each number, so that the starting profile tells nothing on average."""
    attributes = {"brand": {"degrees": {brand: chance.random() for brand in BRANDS}}}
    for name, (low, high) in RANGES.items():
        kind = chance.choice(list(HEIGHTS))
        attributes[name] = {"shape": kind, "points": sorted(chance.uniform(low, high) for _ in HEIGHTS[kind])}
    return {"attributes": {name: table | {"weight": chance.randint(1, 5)} for name, table in attributes.items()}}


def simulate(preferences, chance, options):
    """For each model, τ before the first cycle and after each."""

    def scores(profile):
        return {row["item"]: row["score"] for row in preferences.rank(profile)}

    hidden, profile, ratings = scores(hidden_profile(chance)), START, {}
    current = dict.fromkeys(MODELS, scores(START))
    taus = {model: [] for model in MODELS}
    for cycle in range(options.cycles + 1):
        if cycle:
            unrated = [item for item in current["weighted average"] if item not in ratings]
            for item in unrated[: options.best] + chance.sample(unrated[options.best :], options.random):
                ratings[item] = min(5, max(1, round(1 + 4 * hidden[item] + chance.gauss(0, options.noise))))
            learned = {}
            for model, rules in MODELS.items():
                try:
                    learned[model] = preferences.learn(profile, ratings, rules=rules)
                    current[model] = scores(learned[model])
                except elc.InputError:
                    pass  # The ratings tell nothing yet, so the ranking stays.
            profile = learned.get("weighted average", profile)
        unrated = [item for item in hidden if item not in ratings]
        for model, found in current.items():
            taus[model].append(kendall_tau([found[item] for item in unrated], [hidden[item] for item in unrated]) or 0)
    return taus


def plot(curves, options):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    for (model, cycles), colour in zip(curves.items(), ("#0072b2", "#d55e00"), strict=True):
        low, _, high = zip(*(quantiles(taus) for taus in cycles), strict=True)
        axes.plot([fmean(taus) for taus in cycles], "o-", color=colour, label=model)
        axes.fill_between(range(len(cycles)), low, high, color=colour, alpha=0.15, linewidth=0)
    axes.set(title=f"{options.users} simulated users: mean and middle half", ylabel="Kendall's τ on unrated items")
    axes.set(xlabel=f"Cycles, each rating the best {options.best} and {options.random} random items", ylim=(None, 1))
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    figure.savefig(options.plot, dpi=100)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in {"users": 20, "items": 500, "cycles": 5, "best": 10, "random": 10, "seed": 0}.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--noise", type=float, default=0.4, help="standard deviation in stars, before rounding")
    parser.add_argument("--plot", type=Path)
    options = parser.parse_args()
    chance = random.Random(options.seed)
    with TemporaryDirectory() as folder:
        rows = [["item", *RANGES, "brand"]]
        for number in range(options.items):
            rows.append([number, *(round(chance.uniform(*span), 2) for span in RANGES.values()), chance.choice(BRANDS)])
        Path(folder, "items.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
        preferences = elc.Preferences(Path(folder, "none.duckdb"), items=Path(folder, "items.csv"))
        users = [simulate(preferences, chance, options) for _ in range(options.users)]
    curves = {model: list(zip(*(taus[model] for taus in users), strict=True)) for model in MODELS}
    print("| Cycles |", " | ".join(map(str, range(options.cycles + 1))), "|\n|---|" + "--:|" * (options.cycles + 1))
    for model, cycles in curves.items():
        print(f"| {model.capitalize()} |", " | ".join(f"{fmean(taus):.2f}" for taus in cycles), "|")
    if options.plot:
        plot(curves, options)


if __name__ == "__main__":
    main()
