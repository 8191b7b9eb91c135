"""Parses the expressions of Manchester syntax, in a file or on their own.

The syntax does not tell object properties from data properties. A declaration decides; failing that, the filler does.
"""

import re
from collections.abc import Callable, Iterator, Set
from dataclasses import fields, is_dataclass
from typing import Any, Protocol, TypeVar

from elc.owl import expressions as ex
from elc.owl.axioms import Kind
from elc.owl.expressions import ClassExpression, DataRange, Literal, ObjectProperty
from elc.owl.files.faults import Malformed, excerpt, max_nesting
from elc.owl.syntax.assembly import cardinality, tagged_literal, typed_literal, unquote
from elc.owl.syntax.manchester.tokens import Tokens
from elc.owl.vocabulary import RDF, XSD

T = TypeVar("T")

_DIGITS = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
BARE_LITERAL = re.compile(
    rf"(?P<integer>[+-]?[0-9]+)|(?P<decimal>{_DIGITS})|(?P<double>{_DIGITS}[eE][+-]?[0-9]+)"
    rf"|(?P<float>{_DIGITS}(?:[eE][+-]?[0-9]+)?|-?INF|-?Infinity|NaN)[fF]|(?P<boolean>true|false)"
)
FACETS = {
    "<": XSD + "maxExclusive",
    "<=": XSD + "maxInclusive",
    ">": XSD + "minExclusive",
    ">=": XSD + "minInclusive",
    "langRange": RDF + "langRange",
} | {name: XSD + name for name in ("length", "minLength", "maxLength", "pattern", "totalDigits", "fractionDigits")}

# For an object property, then for a data property.
RESTRICTIONS: dict[str, tuple[Callable[..., ClassExpression], Callable[..., ClassExpression]]] = {
    "some": (ex.ObjectSomeValuesFrom, ex.DataSomeValuesFrom),
    "only": (ex.ObjectAllValuesFrom, ex.DataAllValuesFrom),
    "value": (ex.ObjectHasValue, ex.DataHasValue),
    "min": (ex.ObjectMinCardinality, ex.DataMinCardinality),
    "max": (ex.ObjectMaxCardinality, ex.DataMaxCardinality),
    "exactly": (ex.ObjectExactCardinality, ex.DataExactCardinality),
}
# For classes, then for data ranges.
_UNION: tuple[Callable[..., Any], ...] = (ex.ObjectUnionOf, ex.DataUnionOf)
_INTERSECTION: tuple[Callable[..., Any], ...] = (ex.ObjectIntersectionOf, ex.DataIntersectionOf)
_COMPLEMENT = (ex.ObjectComplementOf, ex.DataComplementOf)
_OPERATORS = frozenset({"and", "or", "that", "not", *RESTRICTIONS})
_AFTER_OPERAND = frozenset({"and", "or", "that", "subclassof", "equivalentto", "disjointwith"})


class Resolver(Protocol):
    """What the names in a text stand for."""

    def iri(self, name: str) -> str:
        """`name` is as written: `<IRI>`, `prefix:local`, a bare word or `'a label'`. Raises Malformed if unknown."""

    def kinds(self, iri: str) -> Set[Kind]:
        """Empty if nothing is known."""


class ExpressionParser:
    """Each method reads one thing at the cursor, or raises InputError.

    `shown` collects the kind of each undeclared property whose use gave it away, and `assumed` the undeclared ones that
    were taken for object properties for want of a sign.
    """

    def __init__(self, tokens: Tokens, resolver: Resolver) -> None:
        self.tokens, self.resolver = tokens, resolver
        self.shown: dict[str, Kind] = {}
        self.assumed: set[str] = set()
        self.max_depth, self._deepest = max_nesting(), 0

    def class_expression(self) -> ClassExpression:
        expression: ClassExpression = self._whole(False)
        return expression

    def data_range(self) -> DataRange:
        range: DataRange = self._whole(True)
        return range

    def several(self, item: Callable[[], T], *separators: str) -> tuple[T, ...]:
        items = [item()]
        while self.tokens.accept(*separators or ","):
            items.append(item())
        return tuple(items)

    def individual(self) -> str:
        return self._resolved("an individual")

    def name(self, expected: str = "a name") -> str:
        start = self.tokens.start
        iri = self._resolved(expected)
        if ex.is_anonymous(iri):
            raise self.tokens.error(f"expected {expected}, but found an anonymous individual", start)
        return iri

    def property(self) -> ObjectProperty:
        """A property of any kind, or an inverse."""
        tokens, inverses, parentheses = self.tokens, 0, 0
        while self.at_inverse():
            tokens.take()
            inverses += 1
            parentheses += tokens.accept("(")
        iri = self.name("a property")
        for _ in range(parentheses):
            tokens.expect(")")
        return ex.ObjectInverseOf(iri) if inverses % 2 else iri

    def object_property(self) -> ObjectProperty:
        start, property = self.tokens.start, self.property()
        self.is_data(property, False, start)
        return property

    def data_property(self) -> str:
        start, property = self.tokens.start, self.name("a data property")
        self.is_data(property, True, start)
        return property

    def is_data(self, property: ObjectProperty, sign: bool | None, start: int) -> bool:
        """Settles the kind of the property at offset `start`. `sign` is whether its use calls for data, or None."""
        if isinstance(property, ex.ObjectInverseOf):
            if sign:
                raise self.tokens.error("an inverse property cannot have data values", start)
            property, sign = property.property, False
        if (is_data := self.known_as_data(property)) is not None:
            if sign is not None and sign != is_data:
                declared, used = ("a data", "an object") if is_data else ("an object", "a data")
                raise self.tokens.error(f"<{property}> is {declared} property, but is used as {used} property", start)
            return is_data
        if sign is None:
            self.assumed.add(property)
        elif Kind.DATA_PROPERTY not in (self.shown.get(property), *self.resolver.kinds(property)):
            self.shown[property] = Kind.DATA_PROPERTY if sign else Kind.OBJECT_PROPERTY
        return bool(sign)

    def known_as_data(self, property: ObjectProperty) -> bool | None:
        """None for a property that is declared as neither kind, or as both."""
        kinds = self.resolver.kinds(property) if isinstance(property, str) else {Kind.OBJECT_PROPERTY}
        return None if (Kind.DATA_PROPERTY in kinds) == (Kind.OBJECT_PROPERTY in kinds) else Kind.DATA_PROPERTY in kinds

    def kinds_of_word(self, word: str) -> Set[Kind]:
        """Empty unless the word is a known name, which then prevails over any other meaning that it has."""
        try:
            return self.resolver.kinds(self.resolver.iri(word))
        except Malformed:
            return frozenset()

    def at_inverse(self) -> bool:
        word = self.tokens.current.lower()
        if word not in ("inverse", "inv"):
            return False
        start = self.tokens.start
        self.tokens.take()
        operand = self.tokens.current == "(" or (word == "inverse" and self._at_operand())
        self.tokens.seek(start)
        return operand

    def at_literal(self) -> bool:
        token = self.tokens.current
        return token[:1] == '"' or BARE_LITERAL.fullmatch(token) is not None

    def literal(self) -> Literal:
        tokens = self.tokens
        if bare := BARE_LITERAL.fullmatch(tokens.current):
            tokens.take()
            assert bare.lastgroup
            return Literal(bare[bare.lastgroup].replace("Infinity", "INF"), XSD + bare.lastgroup)
        if tokens.current[:1] != '"' or len(tokens.current) == 1:
            raise tokens.unexpected("a literal")
        lexical = unquote(tokens.take())
        if tokens.accept("^^"):
            return typed_literal(lexical, self.name("a datatype"))
        return tagged_literal(lexical, tokens.take()[1:] if tokens.current[:1] == "@" != tokens.current else "")

    def data_ahead(self) -> bool | None:
        """Whether a data range starts at the cursor, or a class expression. None where nothing tells."""
        tokens, start = self.tokens, self.tokens.start
        try:
            while tokens.accept("(", "not"):
                pass
            if tokens.accept("{"):
                return self.at_literal()
            if self.at_inverse():
                return False
            if not self._at_operand():
                return None
            kinds = self.resolver.kinds(self._resolved("a name"))
            if tokens.current == "[" or tokens.current.lower() in (*RESTRICTIONS, "self"):
                return tokens.current == "["
            return None if (Kind.DATATYPE in kinds) == (Kind.CLASS in kinds) else Kind.DATATYPE in kinds
        finally:
            tokens.seek(start)

    def _resolved(self, expected: str) -> str:
        tokens = self.tokens
        if not tokens.at_name() or tokens.current in ("and", "or", "not"):
            raise tokens.unexpected(expected)
        try:
            iri = self.resolver.iri(tokens.current)
        except Malformed as error:
            raise tokens.error(str(error)) from None
        tokens.take()
        return iri

    def _at_operand(self) -> bool:
        token = self.tokens.current
        return token in ("(", "{", "not") or (
            self.tokens.at_name() and token not in _OPERATORS and token.lower() not in _AFTER_OPERAND
        )

    def _whole(self, data: bool) -> Any:
        start, self._deepest = self.tokens.start, 0
        expression = self._union(data, 0)
        # One pair of parentheses can hold two levels, an `or` and an `and`.
        if 3 * self._deepest > self.max_depth and _height(expression) > self.max_depth:
            raise self.tokens.too_deep(start)
        return expression

    def _union(self, data: bool, depth: int) -> Any:
        tokens, alternatives = self.tokens, []
        while True:
            conjuncts = [self._primary(data, depth)]
            while tokens.accept("and", "that"):
                conjuncts.append(self._primary(data, depth))
            alternatives.append(_INTERSECTION[data](tuple(conjuncts)) if len(conjuncts) > 1 else conjuncts[0])
            if not tokens.accept("or"):
                return _UNION[data](tuple(alternatives)) if len(alternatives) > 1 else alternatives[0]

    def _primary(self, data: bool, depth: int, *, is_operand: bool = False) -> Any:
        """Parentheses around the operand of a restriction or of `not` add no level of their own."""
        tokens, start = self.tokens, self.tokens.start
        self._deepest = max(self._deepest, depth)
        if depth > self.max_depth:
            raise tokens.too_deep()
        if tokens.accept("("):
            inner = self._union(data, depth + (not is_operand))
            tokens.expect(")")
            return inner
        if tokens.accept("not"):
            return _COMPLEMENT[data](self._primary(data, depth + 1, is_operand=True))
        if tokens.accept("{"):
            members = (
                ex.DataOneOf(self.several(self.literal)) if data else ex.ObjectOneOf(self.several(self.individual))
            )
            tokens.expect("}")
            return members
        if data:
            return self._datatype()

        head = self.property() if self.at_inverse() else self.name("a class expression")
        word = tokens.current.lower()
        if word == "self" or word in RESTRICTIONS:
            tokens.take()
            if word == "self" or (word == "some" and self._accept_self()):
                self.is_data(head, False, start)
                return ex.ObjectHasSelf(head)
            if word == "value":
                data = self.is_data(head, self.at_literal(), start)
                return RESTRICTIONS[word][data](head, self.literal() if data else self.individual())
            arguments: list[Any] = [head] if word in ("some", "only") else [self._number(), head]
            data = self.is_data(head, self.data_ahead(), start)
            if len(arguments) == 1 or self._at_operand():
                arguments.append(self._primary(data, depth + 1, is_operand=True))
            return RESTRICTIONS[word][data](*arguments)
        if not isinstance(head, str):
            raise tokens.unexpected("some, only, value, Self, min, max or exactly")
        self._check_kind(head, Kind.CLASS, Kind.DATATYPE, start)
        return head

    def _accept_self(self) -> bool:
        """`p some Self` is an old spelling, unless there is a class of that name."""
        return self.tokens.current == "Self" and not self.kinds_of_word("Self") and self.tokens.accept("self")

    def _number(self) -> int:
        try:
            number = cardinality(self.tokens.current)
        except Malformed as error:
            raise self.tokens.error(str(error)) from None
        self.tokens.take()
        return number

    def _datatype(self) -> DataRange:
        start, datatype = self.tokens.start, self.name("a data range")
        self._check_kind(datatype, Kind.DATATYPE, Kind.CLASS, start)
        if not self.tokens.accept("["):
            return datatype
        facets = self.several(self._facet)
        self.tokens.expect("]")
        return ex.DatatypeRestriction(datatype, facets)

    def _facet(self) -> tuple[str, Literal]:
        tokens = self.tokens
        if tokens.current in FACETS:
            return FACETS[tokens.take()], self.literal()
        if ":" not in tokens.current:
            raise tokens.unexpected("a facet such as >= or pattern")
        return self.name("a facet"), self.literal()

    def _check_kind(self, iri: str, wanted: Kind, rival: Kind, start: int) -> None:
        kinds = self.resolver.kinds(iri)
        if rival in kinds and wanted not in kinds:
            raise self.tokens.error(f"expected a {wanted}, but {excerpt(iri)} is a {rival}", start)


def _height(expression: object) -> int:
    height, level = 0, [expression]
    while level := [node for node in level if is_dataclass(node)]:
        height, level = height + 1, [child for node in level for child in _children(node)]
    return height


def _children(node: Any) -> Iterator[object]:
    for field in fields(node):
        value = getattr(node, field.name)
        yield from value if isinstance(value, tuple) else (value,)
