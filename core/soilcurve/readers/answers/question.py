"""One open question about a file."""

from dataclasses import dataclass, field

from soilcurve.readers.layout.record import Column, Table


@dataclass(frozen=True)
class Question:
    """Something that must be known before a file is read. `flag` says what to give on the command line.

    It `needs` a "role", "unit" or "step" for the `columns`, or the field of `Answers` of that name, or "another file".
    `roles` are those to choose from, if not all. With no `columns` it is about the whole `table`.
    """

    text: str
    flag: str
    needs: str
    table: Table | None = field(default=None, compare=False)
    columns: tuple[Column, ...] = field(default=(), compare=False)
    roles: tuple[str, ...] = ()


def place_of(table: Table, columns: object) -> str:
    """Where some columns are, with their sheet if the file has sheets."""
    if table.sheet.name:
        return f"{columns} on {table.sheet.title}"
    return str(columns)
