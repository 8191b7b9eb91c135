"""Writes a profile as TOML, with each list and each nested concept on one line."""

import json
import re
from collections.abc import Mapping
from typing import Any

_OF_TABLES = ("attributes", "concepts", "graded")


def profile_text(definition: Mapping[str, Any]) -> str:
    blocks = [_lines({key: value for key, value in definition.items() if key not in (*_OF_TABLES, "order", "rules")})]
    for key in _OF_TABLES:
        blocks += [f"[{key}.{toml_key(name)}]\n{_lines(table)}" for name, table in definition.get(key, {}).items()]
    if "order" in definition:
        blocks.append(f"[order]\n{_lines(definition['order'])}")
    blocks += [f"[[rules]]\n{_lines(rule)}" for rule in definition.get("rules", ())]
    return "\n".join(filter(None, blocks))


def toml_key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _value(key)


def _lines(table: Mapping[str, Any]) -> str:
    return "".join(f"{toml_key(key)} = {_value(value)}\n" for key, value in table.items())


def _value(value: object) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{toml_key(key)} = {_value(member)}" for key, member in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    # TOML's strings are JSON's, except that DEL must be escaped.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
