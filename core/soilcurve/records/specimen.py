"""Everything the user enters about one specimen, as immutable records in the core's units."""

from collections.abc import Container
from itertools import chain, count
from typing import Any, Literal, TypeVar

from msgspec.structs import force_setattr, replace

from soilcurve.records.index import HydrometerReading as HydrometerReading
from soilcurve.records.index import HydrometerTest as HydrometerTest
from soilcurve.records.index import IndexTests as IndexTests
from soilcurve.records.index import LimitTrial as LimitTrial
from soilcurve.records.record import Cell as Cell
from soilcurve.records.record import Record as Record

Water = Literal["w", "theta", "saturation"]
ThetaBasis = Literal["", "current", "initial"]
"""The volume that θ readings refer to. Empty is not yet said, and is taken as the current one."""
Smoothing = Literal["auto", "equation", "smooth"]
"""Whether later steps use the fitted equation, a smooth curve through the readings, or whichever is better."""
Soaking = Literal["auto", "soaked", "unsoaked"]
Preparation = Literal["", "undisturbed", "compacted", "slurry"]
"""How the specimen was made. Empty is not yet said."""
Weighting = Literal["equal", "manual", "log-cycle"]
Method = Literal[
    "", "pressure-plate", "tempe-cell", "hanging-column", "chilled-mirror", "humidity", "filter-paper"
]


class Details(Record, frozen=True):
    project: str = ""
    borehole: str = ""
    depth: str = ""
    description: str = ""
    preparation: str = ""
    operator: str = ""
    date: str = ""
    notes: str = ""
    sample: str = ""
    standard: str = ""
    apparatus: str = ""
    temperature: str = ""
    deviations: str = ""
    report_number: str = ""
    checked_by: str = ""
    approved_by: str = ""


class InitialState(Record, frozen=True):
    """Specific gravity, gravimetric water content and total density (kg/m³) at the start of a test."""

    gs: Cell = None
    w: Cell = None
    density: Cell = None


class ParameterSetting(Record, frozen=True):
    """Hold a parameter at `value`, or `free` one that is normally held, within optional bounds."""

    name: str
    value: float | None = None
    free: bool = False
    lower: float | None = None
    upper: float | None = None


class FitSettings(Record, frozen=True):
    """An empty `model` is Fredlund-Xing for the measured curve, and that curve's model for the S-SWCC."""

    model: str = ""
    parameters: tuple[ParameterSetting, ...] = ()

    def setting(self, name: str) -> ParameterSetting:
        return next((each for each in self.parameters if each.name == name), ParameterSetting(name))

    def with_setting(self, setting: ParameterSetting) -> "FitSettings":
        others = [each for each in self.parameters if each.name != setting.name]
        if setting != ParameterSetting(setting.name):
            others.append(setting)
        return replace(self, parameters=tuple(sorted(others, key=lambda each: each.name)))


class ShrinkageReading(Record, frozen=True):
    """w and e, or what gives them: mass with tare (g), and diameter and thickness (mm) or volume (cm³)."""

    w: Cell = None
    void_ratio: Cell = None
    included: bool = True
    weight: Cell = None
    mass: Cell = None
    diameter: Cell = None
    thickness: Cell = None
    volume: Cell = None


class ShrinkageTest(Record, frozen=True):
    """`dry_mass` (g) is weighed with the `tare`, as every mass is.

    With `from_first_row`, row 1 gives the initial water content and density.
    `rigid` is the user's word that the soil does not shrink, and so needs no test.
    """

    initial: InitialState = InitialState()
    readings: tuple[ShrinkageReading, ...] = ()
    fit: FitSettings = FitSettings()
    weighting: Weighting = "equal"
    tare: Cell = None
    dry_mass: Cell = None
    smoothing: Smoothing = "auto"
    from_first_row: bool = False
    use_estimate: bool = False
    dried_void_ratio: Cell = None
    rigid: bool = False


class SuctionReading(Record, frozen=True):
    """Suction (kPa) and amount of water, or the masses (g) from which `method` gives them."""

    suction: Cell = None
    water: Cell = None
    included: bool = True
    weight: Cell = None
    method: Method = ""
    mass: Cell = None
    outflow: Cell = None
    tare: Cell = None
    wet_mass: Cell = None
    dry_mass: Cell = None
    humidity: Cell = None
    temperature: Cell = None
    paper_tare: Cell = None
    paper_wet_mass: Cell = None
    paper_dry_mass: Cell = None


class Weighing(Record, frozen=True):
    """The `mass` (g, with the tare) at a `time` such as '2026-03-04 09:30', during the step at `suction` (kPa)."""

    suction: Cell = None
    time: str = ""
    mass: Cell = None
    included: bool = True

    def __post_init__(self) -> None:
        force_setattr(self, "time", str(self.time or ""))  # clearing any cell of a table gives None


class SwccTest(Record, frozen=True):
    """A drying test. `tare`, `dry_mass` (g) and `final_w` belong to the specimen in the pressure cell.

    `porosity` stands in for an initial state that was not measured. `initial` is the state as trimmed;
    `soaked_w` and `soaked_density` are optional, and describe the specimen after `soaking`.
    `osmotic` (kPa) is the osmotic suction at the start of drying.
    `ring_diameter`, `ring_height` (mm) and `trimmed_mass` (g, with the tare) give the initial state,
    in place of `initial`.
    A step is at equilibrium once its mass changes by at most `equilibrium_change` (g)
    in `equilibrium_hours`.
    `from_model` marks a function taken from a seepage model, whose points are not measurements.
    """

    initial: InitialState = InitialState()
    readings: tuple[SuctionReading, ...] = ()
    water: Water = "w"
    fit: FitSettings = FitSettings()
    weighting: Weighting = "equal"
    tare: Cell = None
    dry_mass: Cell = None
    final_w: Cell = None
    porosity: Cell = None
    theta_basis: ThetaBasis = ""
    smoothing: Smoothing = "auto"
    soaking: Soaking = "auto"
    soaked_w: Cell = None
    soaked_density: Cell = None
    osmotic: Cell = None
    ring_diameter: Cell = None
    ring_height: Cell = None
    trimmed_mass: Cell = None
    weighings: tuple[Weighing, ...] = ()
    equilibrium_change: Cell = None
    equilibrium_hours: Cell = None
    from_model: bool = False


class PermeabilityReading(Record, frozen=True):
    suction: Cell = None
    k: Cell = None
    included: bool = True


class OedometerReading(Record, frozen=True):
    void_ratio: Cell = None
    k: Cell = None
    included: bool = True


class PermeabilityInputs(Record, frozen=True):
    """`start` is the integral's lower limit (kPa) and `minimum` the lower limit of k (m/s).

    The `method` "auto" follows the recommendation, which also matches any measured k.
    """

    ks: Cell = None
    method: str = "auto"
    overlays: tuple[str, ...] = ()
    start: Cell = None
    tortuosity: Cell = None
    minimum: Cell = None
    readings: tuple[PermeabilityReading, ...] = ()
    match: bool = False
    void_ratio_law: Literal["none", "scaled", "oedometer"] = "none"
    oedometer: tuple[OedometerReading, ...] = ()
    condition: Preparation = ""
    dry_limit: Literal["fixed", "vapour"] = "fixed"


class StrengthReading(Record, frozen=True):
    suction: Cell = None
    strength: Cell = None
    included: bool = True


class StrengthInputs(Record, frozen=True):
    """Stresses in kPa and the angle in degrees. An empty `kappa` is fitted to the readings."""

    cohesion: Cell = None
    friction_angle: Cell = None
    net_stress: Cell = None
    method: Literal["effective-saturation", "kappa"] = "effective-saturation"
    kappa: Cell = None
    residual: Cell = None
    readings: tuple[StrengthReading, ...] = ()


class DepthReading(Record, frozen=True):
    depth: Cell = None
    water: Cell = None
    included: bool = True


class Reversal(Record, frozen=True):
    """A suction (kPa) at which drying turns to wetting, or back."""

    suction: Cell = None
    included: bool = True


class HysteresisInputs(Record, frozen=True):
    """Water is in the measure of the drying test. `shift` and `distance` are in log cycles."""

    method: str = "shift"
    soil: Literal["auto", "sand", "silt", "clay"] = "auto"
    shift: Cell = None
    soil_class: str = "silt-loam"
    distance: Cell = None
    slope_ratio: Cell = None
    readings: tuple[SuctionReading, ...] = ()
    natural_water: Cell = None
    profile: tuple[DepthReading, ...] = ()
    scanning: str = "mualem"
    reversals: tuple[Reversal, ...] = ()


class SieveReading(Record, frozen=True):
    """An opening in mm, with the fraction passing or a mass in g."""

    diameter: Cell = None
    passing: Cell = None
    mass: Cell = None
    included: bool = True


class GradingInputs(Record, frozen=True):
    """`d60` (mm) and `cu` stand in for a sieve analysis. `surface_tension` is in N/m.

    With `use_as_curve`, the specimen's curve is that of the `estimator`.
    """

    readings: tuple[SieveReading, ...] = ()
    entry: Literal["passing", "retained", "cumulative"] = "passing"
    total_mass: Cell = None
    d60: Cell = None
    cu: Cell = None
    surface_tension: Cell = None
    use_as_curve: bool = False
    estimator: str = "wang"


class OversizeInputs(Record, frozen=True):
    """Particles over `size` (mm) that the soil has and the specimen may lack. `share` is theirs of the dry mass.

    The `correction` is not yet said (empty), not needed, or made from the gravel content or the field density.
    """

    correction: Literal["", "none", "gravel", "density"] = ""
    size: Cell = None
    share: Cell = None
    gs: Cell = None


class Uncertainties(Record, frozen=True):
    """Standard uncertainties of both initial states: of Gs, and of w and the density as shares of each."""

    gs: Cell = None
    w: Cell = None
    density: Cell = None


class SuctionRange(Record, frozen=True):
    """The suctions (kPa) that the laboratory can set, and the range of its instrument for total suction."""

    lowest: Cell = None
    highest: Cell = None
    total_from: Cell = None
    total_to: Cell = None


class Decimals(Record, frozen=True):
    """How many decimals were typed at `path`, in `unit`. For a column, the path leaves the row out."""

    path: str
    unit: str
    count: int


class Specimen(Record, frozen=True):
    """One soil: its tests and the settings of their analysis. `m_v` is in 1/kPa, and `unit` names its soil unit."""

    name: str = "Specimen"
    shrinkage: ShrinkageTest = ShrinkageTest()
    swcc: SwccTest = SwccTest()
    e_cc: FitSettings = FitSettings()
    s_swcc: FitSettings = FitSettings()
    permeability: PermeabilityInputs = PermeabilityInputs()
    m_v: Cell = None
    strength: StrengthInputs = StrengthInputs()
    hysteresis: HysteresisInputs = HysteresisInputs()
    grading: GradingInputs = GradingInputs()
    details: Details = Details()
    import_notes: tuple[str, ...] = ()
    uncertainties: Uncertainties = Uncertainties()
    index: IndexTests = IndexTests()
    import_cautions: tuple[str, ...] = ()
    reach: SuctionRange = SuctionRange()
    decimals: tuple[Decimals, ...] = ()
    unit: str = ""
    oversize: OversizeInputs = OversizeInputs()


def unique_name(name: str, taken: Container[str]) -> str:
    """`name`, or 'name (2)' and so on if that is taken."""
    candidates = chain([name], (f"{name} ({number})" for number in count(2)))
    return next(each for each in candidates if each not in taken)


R = TypeVar("R", bound=Record)


def value_at(record: Record, path: str) -> Any:
    """The value at a dotted path, such as 'swcc.readings.3.suction'."""
    node: Any = record
    for step in path.split("."):
        node = node[int(step)] if step.isdigit() else getattr(node, step)
    return node


def edited(record: R, path: str, value: object) -> R:
    """A copy of `record` with `value` at a dotted path, such as 'permeability.ks'."""

    def put(node: Any, steps: list[str]) -> Any:
        if not steps:
            return value
        step, *rest = steps
        if step.isdigit():
            index = int(step)
            return (*node[:index], put(node[index], rest), *node[index + 1 :])
        return replace(node, **{step: put(getattr(node, step), rest)})

    result: R = put(record, path.split("."))
    return result
