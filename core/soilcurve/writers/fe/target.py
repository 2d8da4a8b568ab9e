"""The record that describes one finite-element program."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

from soilcurve.base.errors import InputError
from soilcurve.writers.fe.material import Material
from soilcurve.writers.fe.request import CARRIES, Options, Request, Units, checked_range, checked_rows
from soilcurve.writers.fe.result import ExportFile, PreviewTrace


@dataclass(frozen=True, eq=False)
class MaterialText:
    """One specimen's share of an export. `blocks` are pieces of the files, and `clips` are for copying."""

    material: Material
    notes: tuple[str, ...]
    preview: tuple[PreviewTrace, ...]
    blocks: Mapping[str, str]
    clips: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Target:
    """`checked` says how the format was checked, and `carry` is the default of that option.

    `units` has the choices, default first, of those that the user may choose; the others are `fixed`.
    `prepare` raises `CannotRun` for a specimen that lacks an input. `preface` gives the notes that hold
    for every specimen, starting with the units. `into` gives the target that writes a copy of a project;
    its units are the project's, whatever the options say.
    """

    name: str
    title: str
    suffix: str
    checked: str
    preface: Callable[[Units], list[str]]
    prepare: Callable[[Material, Request], MaterialText]
    assemble: Callable[[Sequence[MaterialText], Sequence[str]], list[ExportFile]]
    units: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    fixed: Mapping[str, str] = field(default_factory=dict)
    carry: str = "theta-initial"
    row_limit: int | None = None
    material_limit: int | None = None
    into: "Callable[[Path], Target] | None" = None
    stored_units: Units | None = None

    def adapted(self, options: Options) -> "Target":
        """This target, or the one for the project that the options name."""
        if options.into is None:
            return self
        if self.into is None:
            raise InputError(
                f"The {self.title} export cannot be added to a project; only the SEEP/W export can."
            )
        return self.into(Path(options.into))

    def request(self, options: Options) -> Request:
        carry = self.carry if options.carry is None else options.carry
        if carry not in CARRIES:
            raise InputError(f"An export cannot carry '{carry}'; choose one of {', '.join(CARRIES)}.")
        units = self.stored_units or Units(
            **{name: self._unit(name, getattr(options, f"{name}_unit")) for name in asdict(Units())}
        )
        rows = checked_rows(options.rows, self.row_limit)
        return Request(units, *checked_range(options), rows, carry, options.water_weight, options.material)

    def _unit(self, quantity: str, asked: str | None) -> str:
        if choices := self.units.get(quantity):
            if asked is None or asked in choices:
                return asked or choices[0]
            raise InputError(
                f"The {self.title} export has no {quantity} unit '{asked}'; choose one of {', '.join(choices)}."
            )
        fixed = self.fixed.get(quantity)
        if asked not in (None, fixed):
            takes = f"always has {quantity} in {fixed}" if fixed else f"holds no {quantity}"
            raise InputError(f"The {self.title} export {takes}; leave out the {quantity} unit.")
        return fixed or str(getattr(Units(), quantity))
