"""What every record of inputs is made of."""

import msgspec

Cell = float | str | None
"""A number, an empty cell, or text that is not a number and is kept so that it can be corrected."""


class Record(msgspec.Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """The base of every immutable record that is saved.

    Project files leave out default values, so changing a default needs a new format version.
    """
