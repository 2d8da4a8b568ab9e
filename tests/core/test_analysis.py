"""Whatever goes in, each stage gives finite, monotone results or a named reason."""

import math
from contextlib import suppress
from typing import get_args

import msgspec
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from soilcurve.base.errors import CannotRun
from soilcurve.chain.analysis import analyse
from soilcurve.chain.curves import curves
from soilcurve.chain.uncertainty import bootstrap
from soilcurve.models import EQUATIONS
from soilcurve.properties import wetting
from soilcurve.properties.permeability import methods
from soilcurve.records import specimen as records
from soilcurve.records.notices import STAGES
from support import SHARED, drying_specimen, regina_clay, unsoda_curves, with_edits, with_every_tab

FULL = with_every_tab(regina_clay())


def assert_finite(values):
    assert np.isfinite(np.array([each for each in values if each is not None], dtype=float)).all()


def assert_falls(values):
    assert np.isfinite(values).all() and values.min() >= 0
    assert np.all(np.diff(values) <= 1e-9 * values[:-1] + 1e-15)


def assert_sound(analysis):
    for stage in STAGES.keys() - {"unit", "import", "index", "oversize"}:
        assert (getattr(analysis, stage) is None) == bool(analysis.reasons.get(stage))
    assert all(each.remedy or "overlaid" in each.message for each in analysis.warnings)
    for fitted in filter(None, (analysis.shrinkage, analysis.swcc, analysis.e_cc, analysis.s_swcc)):
        fit = fitted.fit
        assert_finite(
            [*fitted.parameters.values(), fit.sse, fit.aicc, fit.r_squared, *fit.standard_errors.values()]
        )
        assert np.isfinite(fit.correlations).all()
    if analysis.e_cc:
        assert_finite(vars(analysis.volume_change).values())
    if analysis.air_entry:
        assert 0 < analysis.air_entry.suction <= 1e6
    columns = curves(analysis)
    psi, storage = columns.pop("suction_kpa"), columns.pop("storage_per_kpa")
    if not len(psi):
        return
    for column in (each for each in columns.values() if each is not None):
        assert_falls(column)
    assert storage is None or np.all(np.isfinite(storage) & (storage > 0))
    psi = np.append(0, psi)
    if flow := analysis.permeability:
        for each in (flow.chosen, *flow.overlays.values()):
            assert_falls(each.k(psi) if each.saturated else each.total_relative(psi))
            assert each.total_relative(0) == pytest.approx(1)
            assert_finite([each.error])
    if strength := analysis.strength:
        assert_finite([*strength.shear(psi), strength.peak_suction, strength.r_squared])
    if hysteresis := analysis.hysteresis:
        for each in (hysteresis.chosen, *hysteresis.compared):
            assert_falls(each(psi))
            assert_finite([each.r_squared, *each.parameters.values()])
        assert_finite(vars(hysteresis.in_situ).values() if hysteresis.in_situ else [])


def assert_survives(specimen):
    analysis = analyse(specimen)
    assert_sound(analysis)
    with suppress(CannotRun):
        assert_finite(bootstrap(analysis, 3).air_entry)


@pytest.mark.parametrize("path", ["swcc.fit.model", "s_swcc.model"])
@pytest.mark.parametrize("model", EQUATIONS)
def test_every_equation_goes_through_every_stage(model, path):
    analysis = analyse(with_edits(FULL, {path: model, "permeability.overlays": tuple(methods.METHODS)}))
    assert_sound(analysis)
    assert not analysis.reasons
    assert len(analysis.permeability.overlays) == len(methods.METHODS) - 1


@pytest.mark.skipif(not SHARED.exists(), reason="UNSODA is not in ../shared/data")
def test_every_unsoda_curve_with_the_default_equation_and_one_other():
    flow, names = records.PermeabilityInputs(1e-6, overlays=tuple(methods.METHODS)), list(EQUATIONS)
    for number, readings in enumerate(unsoda_curves("drying", 6).values()):
        default = analyse(drying_specimen(*readings, permeability=flow))
        assert default.swcc
        assert_sound(default)
        assert_sound(analyse(drying_specimen(*readings, model=names[number % len(names)], permeability=flow)))


def test_an_empty_specimen_says_what_to_enter():
    analysis = analyse(records.Specimen())
    assert_sound(analysis)
    assert analysis.reasons["swcc"].startswith("Enter")


def paths(node, prefix=""):
    """(path, value) of everything in a record, at any depth."""
    if isinstance(node, records.Record | tuple):
        items = enumerate(node) if isinstance(node, tuple) else msgspec.structs.asdict(node).items()
        for name, value in items:
            yield f"{prefix}{name}", value
            yield from paths(value, f"{prefix}{name}.")


EXTREMES = [0.0, 5e-324, 1e-300, 1e-30, 1e-9, 0.99, 1.0, 1e6, 1e300, -1.0, math.inf, math.nan]
numbers = st.sampled_from(EXTREMES) | st.floats(0, 1) | st.floats(-12, 7).map(lambda log: 10**log)
cells = numbers | st.sampled_from([None, "n/a", "1,500", "3; 4"])
CELLS = [path for path, value in paths(FULL) if value is None or isinstance(value, float)]
FILLED = [path for path in CELLS if records.value_at(FULL, path) is not None]
SINGLE = [path for path in CELLS if path.count(".") < 2]
TABLES = {path: value for path, value in paths(FULL) if isinstance(value, tuple) and value}
PARAMETERS = sorted(
    {each.name for equation in EQUATIONS.values() for each in equation.parameters}
    | {"a_sh", "b_sh", "c_sh", "w_s", "w_r", "theta_s", "theta_r", "s_s", "s_r", "e_0", "e_min"}
)
CHOICES = {
    "swcc.water": get_args(records.Water),
    "swcc.fit.model": [*EQUATIONS, "unknown"],
    "s_swcc.model": EQUATIONS,
    "swcc.weighting": get_args(records.Weighting),
    "shrinkage.weighting": get_args(records.Weighting),
    "shrinkage": [records.ShrinkageTest()],
    "swcc.initial": [records.InitialState()],
    "permeability.method": [*methods.METHODS, "unknown"],
    "permeability.overlays": [tuple(methods.METHODS)],
    "permeability.match": [True],
    "permeability.void_ratio_law": ["scaled", "oedometer"],
    "strength.method": ["kappa"],
    "hysteresis.method": [*wetting.METHODS, "unknown"],
    "hysteresis.soil": wetting.SHIFTS,
    "hysteresis.soil_class": wetting.SOIL_CLASSES,
    "grading.entry": ["retained", "cumulative"],
    "grading.use_as_curve": [True],
}


@st.composite
def spoiled_specimens(draw):
    """A sound specimen with junk in some cells, columns and parameters, under any settings."""

    def some(options, most):
        return draw(st.lists(st.sampled_from(list(options)), max_size=most, unique=True))

    edits = {path: draw(cells) for path in some(CELLS, 2) + some(FILLED, 3) + some(SINGLE, 3)}
    for path in some(TABLES, 1):
        name, cell = draw(st.sampled_from(TABLES[path][0].__struct_fields__[:2])), draw(cells)
        edits |= {f"{path}.{row}.{name}": cell for row in range(len(TABLES[path]))}
    specimen = with_edits(FULL, edits)
    edits = {path: records.value_at(specimen, path)[: draw(st.integers(0, 6))] for path in some(TABLES, 2)}
    edits |= {path: draw(st.sampled_from(list(CHOICES[path]))) for path in some(CHOICES, 10)}
    specimen = with_edits(specimen, edits)
    optional, usual = st.none() | numbers, analyse(specimen)
    for path in some(["shrinkage.fit", "swcc.fit", "e_cc", "s_swcc"], 2):
        fitted = getattr(usual, path.removesuffix(".fit"))
        for name in some(fitted.parameters if fitted else PARAMETERS, 3):
            setting = records.ParameterSetting(
                name, *draw(st.tuples(optional, st.booleans(), optional, optional))
            )
            specimen = with_edits(specimen, {path: records.value_at(specimen, path).with_setting(setting)})
    return specimen


@pytest.mark.parametrize(
    "edits",
    [
        {"shrinkage.initial.w": 1e-300},
        {"permeability.readings.0.k": 5e-324, "permeability.match": True},
        {
            "s_swcc": records.FitSettings("", (records.ParameterSetting("s_s", 0.0),)),
            "strength.method": "kappa",
        },
        {"shrinkage.fit": records.FitSettings("", (records.ParameterSetting("c_sh", 8e-4),))},
        {"swcc.readings.7.suction": 1e-30, "swcc.fit.model": "gardner"},
        {"swcc.fit.model": "mckee-bumb-boltzmann"}
        | {f"swcc.readings.{row}.water": 0.315 for row in range(14)},
    ],
)
def test_junk_at_the_limits_of_arithmetic(edits):
    assert_survives(with_edits(FULL, edits))


@settings(max_examples=400)
@given(spoiled_specimens())
def test_junk_never_raises_and_never_gives_nan(specimen):
    assert_survives(specimen)
