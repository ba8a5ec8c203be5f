"""Settings out of the environment. A wrong value stops the start, with its name and what would be right."""

import json
import os
import re
from collections.abc import Sequence
from typing import Any, TypeVar

_Default = TypeVar("_Default", str, None)


def text(name: str) -> str:
    return os.environ.get(name, "").strip()


def count(name: str, *, default: int) -> int:
    given = text(name) or str(default)
    if not re.fullmatch("[0-9]{1,9}", given) or not int(given):
        raise SystemExit(f"{name} must be a whole number above 0, not {given!r}.")
    return int(given)


def choice(name: str, choices: Sequence[str], *, default: _Default) -> str | _Default:
    given = text(name).lower()
    if given and given not in choices:
        raise SystemExit(f"{name} must be one of {', '.join(choices)}, not {given!r}.")
    return given or default


def switch(name: str) -> bool | None:
    """None leaves the choice to the program."""
    on = ("1", "true", "yes", "on")
    given = choice(name, ("auto", *on, "0", "false", "no", "off"), default="auto")
    return None if given == "auto" else given in on


def json_object(name: str) -> dict[str, Any]:
    """No message repeats the value, which may hold a password."""
    try:
        found = json.loads(text(name) or "{}")
    except ValueError:
        found = None
    if not isinstance(found, dict):
        raise SystemExit(f'{name} must be a JSON object, such as {{"name": "value"}}.')
    return found
