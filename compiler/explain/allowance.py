"""A budget that all the tests of one explanation share, so that their number does not multiply the work."""

from collections.abc import Callable, Sequence

from elc.compiler.axioms import Axiom
from elc.compiler.models.decide import STEPS, STEPS_FOR_EACH_AXIOM, Decision, Subjects, decide

# An allowance is so many budgets of a classification. A test may take one such part of what is left, so the first gets
# what the classification had, and a hard one leaves enough for the easy ones after it.
PARTS = 4
# `decide` reports its progress after so many steps, which is the only measure of its work that it gives.
_STEPS_FOR_EACH_REPORT = 200_000
# An estimate of the work that is too little for a report.
_STEPS_TO_START, _STEPS_TO_READ_AN_AXIOM = 2_000, 50


def _default_steps(size: int) -> int:
    return STEPS + STEPS_FOR_EACH_AXIOM * size


class Allowance:
    """In the steps of `models.budget`, for an ontology of `size` axioms."""

    def __init__(self, effort: float, size: int, progress: Callable[[], None] = lambda: None) -> None:
        self._left, self._progress = PARTS * effort * _default_steps(size), progress

    @property
    def is_spent(self) -> bool:
        return self._left < PARTS * _STEPS_TO_START

    def charge(self, axioms: int, steps: int = 0) -> None:
        """For one test on so many axioms."""
        self._left -= _STEPS_TO_START + _STEPS_TO_READ_AN_AXIOM * axioms + steps
        self._progress()

    def decide(self, axioms: Sequence[Axiom], subjects: Subjects) -> Decision:
        if self.is_spent:
            return Decision()
        steps, reports = self._left / PARTS, 0

        def count(_: str) -> None:
            nonlocal reports
            reports += 1
            self._progress()

        decision = decide(axioms, subjects, steps / _default_steps(len(axioms)), progress=count)
        # The first report comes with the first step.
        self.charge(len(axioms), max(reports - 1, 0) * _STEPS_FOR_EACH_REPORT)
        return decision
