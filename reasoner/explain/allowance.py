"""A budget that all the tests of one explanation share, so that their number does not multiply the work."""

from collections.abc import Callable, Sequence

from elc.owl.axioms import Axiom
from elc.reasoner.models.decide import Decision, Subjects, decide, default_steps

# An allowance is so many budgets of a classification. A test may take one such part of what is left, so the first gets
# what the classification had, and a hard one leaves enough for the easy ones after it.
PARTS = 4
# What a test costs apart from the steps that `decide` counts.
_STEPS_TO_START, _STEPS_TO_READ_AN_AXIOM = 2_000, 50


class Allowance:
    """In the steps of `models.budget`, for an ontology with these axioms."""

    def __init__(self, effort: float, axioms: Sequence[Axiom], progress: Callable[[], None] = lambda: None) -> None:
        self._left, self._progress = PARTS * effort * default_steps(axioms), progress

    @property
    def is_spent(self) -> bool:
        return self._left < PARTS * _STEPS_TO_START

    def charge(self, axioms: int, steps: float = 0) -> None:
        """For one test on so many axioms."""
        self._left -= _STEPS_TO_START + _STEPS_TO_READ_AN_AXIOM * axioms + steps
        self._progress()

    def decide(self, axioms: Sequence[Axiom], subjects: Subjects) -> Decision:
        if self.is_spent:
            return Decision()
        effort = self._left / PARTS / default_steps(axioms)
        decision = decide(axioms, subjects, effort, progress=lambda _: self._progress())
        self.charge(len(axioms), decision.steps)
        return decision
