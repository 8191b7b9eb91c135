"""The features that the calculus does not use in full. Each is a code in docs/reference/diagnostics.md."""

from enum import Enum


class Gap(Enum):
    UNION = "'or' on the right is beyond EL, so not all that follows from it may be found"
    ONE_OF = "a list of several individuals on the right is beyond EL, so not all that follows from it may be found"
    COMPLEMENT = "'not' on the left is beyond EL, so not all that follows from it may be found"
    UNIVERSAL = "'only' is beyond EL, so not all that follows from it may be found"
    CARDINALITY = "a number restriction is beyond EL, so not all that follows from it may be found"
    INVERSE = "an inverse that can reach the filler of a 'some' is beyond EL, so not all that follows may be found"
    FUNCTIONAL = "functionality on the filler of a 'some' is beyond EL, so not all that follows may be found"
    PROPERTY_CONSTRAINT = "asymmetry and disjoint properties are checked in full only between individuals"
    CHAIN_RANGE = "the chain's result has a range that its last property lacks, which is beyond EL"
    TOP_PROPERTY = "a top property is used only in 'some' and in sub-property axioms of object properties"
    DATA_RANGE = "a data range has an unknown datatype or facet, and matches only the same expression"
    LITERAL = "a literal has an unknown datatype or is not of its type; it equals only itself"

    @property
    def code(self) -> str:
        return "partial-" + self.name.lower().replace("_", "-")


# The gaps that successors, cases and counting narrow. They close none for certain, so the diagnostics stay.
NARROWED = frozenset(Gap) - {Gap.TOP_PROPERTY, Gap.DATA_RANGE, Gap.LITERAL}
