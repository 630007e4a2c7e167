"""Python values as the YAML that `--set` takes. Text is always quoted, so that `007` and `null` stay text."""

import datetime
import decimal
import json
import math
import numbers
import os
from collections.abc import Mapping, Sequence
from typing import Any

from ._errors import InputError


def set_option(key: str, value: object) -> str:
    if "=" in key:
        raise InputError(f"{key}: a path of keys cannot hold `=`; give that name as the key of a dict")
    return f"--set={key}={to_yaml(value, key)}"


def to_yaml(value: object, key: str) -> str:
    """`key` is for messages."""
    match value:
        case None | bool() | str():
            return json.dumps(value, ensure_ascii=False)
        case os.PathLike():
            return to_yaml(os.fsdecode(value), key)
        case datetime.date():
            return to_yaml(_day(value.isoformat(), key), key)
        case _ if _numpy_kind(value) in ("M", "m", "b"):
            return _numpy_scalar(value, key)
        case numbers.Integral():
            return str(int(value))
        case numbers.Real() | decimal.Decimal():
            return _number(value, key)
        case Mapping():
            entries = (f"{_name(name, key)}: {to_yaml(item, f'{key}.{name}')}" for name, item in value.items())
            return "{" + ", ".join(entries) + "}"
        case _ if _is_list(value):
            return _list(value, key)
    raise InputError(f"{key}: a {type(value).__name__} cannot be a setting; frames go under `inputs`")


def _numpy_kind(value: Any) -> str | None:
    """NumPy's letter for the type of one of its scalars."""
    return getattr(value.dtype, "kind", None) if getattr(value, "shape", None) == () else None


def _numpy_scalar(value: object, key: str) -> str:
    match _numpy_kind(value):
        case "b":
            return to_yaml(bool(value), key)
        case "M":
            return to_yaml(_day(str(value), key), key)
    raise InputError(f"{key}: a duration cannot be a setting; give a number of years")


def _number(value: numbers.Real | decimal.Decimal, key: str) -> str:
    # The digits that a float32 shows are those that were meant: 0.1, and not 0.10000000149.
    number = float(str(value)) if _numpy_kind(value) else float(value)
    if not math.isfinite(number):
        raise InputError(f"{key}: {value} is not a finite number; None removes a setting")
    return repr(number)


def _day(moment: str, key: str) -> str:
    """The date of a moment in ISO form, which must be a midnight."""
    try:
        parsed = datetime.datetime.fromisoformat(moment)
    except ValueError:
        raise InputError(f"{key}: {moment} is not a date") from None
    if parsed.time() != datetime.time():
        raise InputError(f"{key}: {moment} has a time of day; give a date")
    return parsed.date().isoformat()


def _name(name: object, key: str) -> str:
    if not isinstance(name, str | numbers.Integral):
        raise InputError(f"{key}: the key {name!r} is neither text nor a whole number")
    return to_yaml(str(name), key)


def _is_list(value: object) -> bool:
    """A list, a tuple, a range, a series or an array of one dimension."""
    is_sequence = isinstance(value, Sequence) and not isinstance(value, bytes | bytearray)
    return is_sequence or len(getattr(value, "shape", ())) == 1


def _list(items: Any, key: str) -> str:
    return "[" + ", ".join(to_yaml(item, f"{key}.{place}") for place, item in enumerate(items)) + "]"
