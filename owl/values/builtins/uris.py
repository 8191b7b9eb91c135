"""The built-ins for URIs, by RFC 3986. urllib would resolve only the schemes that it has heard of."""

import re
from typing import NamedTuple

from elc.owl.values.builtins.signatures import STRING, WHOLE, Builtin, Function, Kind, Undefined, within_characters
from elc.owl.values.literals import Value, literal_of

PORT = Kind("a string or an integer", lambda port: STRING.admits(port) or (port.space == "real" and WHOLE.admits(port)))


class Reference(NamedTuple):
    """Each part keeps its delimiter, so that an empty part differs from a missing one."""

    scheme: str
    authority: str
    path: str
    query: str
    fragment: str


def _parse(text: str) -> Reference:
    match = re.fullmatch(r"(?s)([^:/?#]+:)?(//[^/?#]*)?([^?#]*)(\?[^#]*)?(#.*)?", text)
    assert match
    return Reference(*match.groups(""))


def _result(text: str, *operands: Value) -> Value:
    """Strings give a string, as in other reasoners; the result is an xsd:anyURI if an operand is."""
    within_characters(len(text))
    if any(operand.space == "anyURI" for operand in operands):
        return Value("anyURI", text.strip())
    return Value("string", text)


def _without_dots(path: str) -> str:
    segments, kept = path.removeprefix("/").split("/"), list[str]()
    for segment in segments:
        if segment == "..":
            del kept[-1:]
        elif segment != ".":
            kept.append(segment)
    return "/" * path.startswith("/") + "/".join(kept + [""] * (segments[-1] in (".", "..")))


def _resolve(relative: Value, base: Value) -> Value:
    own, other = _parse(relative.data), _parse(base.data)
    if own.scheme:
        return _result(relative.data, relative, base)
    if not other.scheme:
        raise Undefined(f'the base "{base.data}" is not an absolute URI')
    if other.fragment == "#" and re.fullmatch(r"[^/?#.][^/?#]*", relative.data):
        # A base proper has no fragment. This one is a namespace, and the reference a name in it.
        return _result(base.data + relative.data, relative, base)
    if own.authority or own.path.startswith("/"):
        path = _without_dots(own.path)
    elif own.path:
        folder = other.path[: other.path.rfind("/") + 1] or "/" * bool(other.authority)
        path = _without_dots(folder + own.path)
    else:
        path, own = other.path, own._replace(query=own.query or other.query)
    return _result(other.scheme + (own.authority or other.authority) + path + own.query + own.fragment, relative, base)


def _build(*parts: Value) -> Value:
    scheme, host, port, path, query, fragment = (literal_of(part).lexical for part in parts)
    if not re.fullmatch(r"([A-Za-z][A-Za-z0-9+.-]*)?", scheme) or not re.fullmatch("[0-9]*", port):
        raise Undefined(f'no URI has the scheme "{scheme}" and the port "{port}"')
    authority = "//" + host + (port and ":" + port) if host or port or scheme == "file" else ""
    if authority and path and not path.startswith("/"):
        path = "/" + path
    text = (scheme and scheme + ":") + authority + path + (query and "?" + query) + (fragment and "#" + fragment)
    return _result(text, *parts)


def _parts(uri: Value) -> list[Value]:
    scheme, authority, path, query, fragment = _parse(uri.data)
    match = re.fullmatch(r"(?s)(.*?)(?::([0-9]*))?", authority[2:])
    assert match
    return [Value("string", part) for part in (scheme[:-1], *match.groups(""), path, query[1:], fragment[1:])]


def _consists_of(uri: Value, *parts: Value) -> bool:
    return list(parts) == _parts(uri) or _build(*parts).data == uri.data


BUILTINS: dict[str, Builtin] = {
    "resolveURI": Function((STRING,) * 3, _resolve),
    "anyURI": Function(
        (STRING, STRING, STRING, PORT, STRING, STRING, STRING),
        _build,
        operands=lambda uri, *_: _parts(uri),
        test=_consists_of,
    ),
}
