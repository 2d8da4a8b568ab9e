"""Taking a script's values into the records' own types, so that whatever is accepted can be saved and read again."""

import math
import numbers
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, get_args, get_origin

import msgspec
import numpy as np

from soilcurve.base.errors import InputError
from soilcurve.records.record import Record

R = TypeVar("R", bound=Record)

_NOT_FINITE_TEXT = {"nan": "NaN", "inf": "infinite", "-inf": "-infinite"}
_MAX_SHOWN = 40  # characters of a value that a message repeats


def coerced(record: R, to_save: bool = False) -> R:
    """Convert lists to tuples, and NumPy's numbers and text to Python's. A record that needs none of it is returned.

    `InputError` names the path of a value that cannot stand where it is. A parameter that is not finite
    can be analysed, which gives it a reason, but it is refused if the record is `to_save`.
    """
    if not isinstance(record, Record):
        raise InputError(f"A specimen is needed, not {_described(record)}. Give one at a time.")
    with suppress(TypeError, ValueError, NotImplementedError, msgspec.MsgspecError):
        if _survives_saving(record):  # much quicker than visiting every value
            return record
    result: R = _coerce(record, type(record), "")
    if to_save and not _survives_saving(result):
        raise InputError("A parameter's value or bound is not finite; give a finite number, or None.")
    return result


def _survives_saving(record: Record) -> bool:
    saved = msgspec.json.encode(record)
    return msgspec.json.decode(saved, type=type(record)) == record


def _coerce(value: Any, annotation: Any, path: str) -> Any:
    """Convert `value` to the type that its field is annotated with. `path` names the field in a refusal."""
    if get_origin(annotation) is Literal:
        return _coerce_choice(value, get_args(annotation), path)
    if get_origin(annotation) is tuple:
        return _coerce_sequence(value, get_args(annotation)[0], path)
    allowed = get_args(annotation) if isinstance(annotation, UnionType) else (annotation,)
    if isinstance(value, Record) and type(value) in allowed:
        return _coerce_record(value, path)
    return _coerce_scalar(value, allowed, path)


def _coerce_choice(value: Any, choices: tuple[str, ...], path: str) -> str:
    if isinstance(value, str) and value in choices:
        return str(value)
    listed = ", ".join(repr(choice) for choice in choices)
    raise InputError(f"{path} cannot be {_described(value)}; choose one of {listed}.")


def _coerce_sequence(value: Any, item_annotation: Any, path: str) -> tuple[Any, ...]:
    if not isinstance(value, Iterable) or isinstance(value, str | dict):
        raise InputError(f"{path} cannot be {_described(value)}; it takes a sequence.")
    return tuple(_coerce(item, item_annotation, f"{path}.{index}") for index, item in enumerate(value))


def _coerce_record(record: Record, path: str) -> Record:
    values = []
    for name, annotation in _annotations(type(record)).items():
        field_path = f"{path}.{name}".lstrip(".")
        values.append(_coerce(getattr(record, name), annotation, field_path))
    return type(record)(*values)


def _coerce_scalar(value: Any, allowed: tuple[type, ...], path: str) -> bool | float | str | None:
    is_bool = isinstance(value, bool | np.bool_)
    is_number = isinstance(value, numbers.Number) and not is_bool
    if value is None and NoneType in allowed:
        return None
    if bool in allowed and (is_bool or (is_number and value in (0, 1))):
        return bool(value)
    if int in allowed and is_number and isinstance(value, numbers.Integral):
        return int(value)
    if float in allowed and is_number and not isinstance(value, complex):
        return _coerce_number(value, is_cell=str in allowed)
    if str in allowed and (is_number or isinstance(value, str)):
        return str(value).encode(errors="replace").decode()  # half of a surrogate pair cannot be saved
    wanted = " or ".join(kind.__name__ for kind in allowed).replace("NoneType", "None")
    raise InputError(f"{path} cannot be {_described(value)}; it takes {wanted}.")


def _coerce_number(value: Any, is_cell: bool) -> float | str:
    """Convert to a float. A cell keeps what is not finite as text, to be flagged like any other mistyped value."""
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if is_cell and not math.isfinite(number):
        return _NOT_FINITE_TEXT[repr(number)]
    return number


@cache
def _annotations(record_type: type[Record]) -> dict[str, Any]:
    return {field.name: field.type for field in msgspec.structs.fields(record_type)}


def _described(value: object) -> str:
    """A value as a message shows it: itself if it is simple, and otherwise its type."""
    if isinstance(value, str | numbers.Number | NoneType):
        return repr(value)[:_MAX_SHOWN]
    return f"a {type(value).__name__}"
