"""Inputs that are each ordinary, and together once gave a wrong or a missing result. All soils are invented."""

import numpy as np
import pytest

from soilcurve import ShrinkageReading, Specimen, analyse, load
from soilcurve.editing.transfer import SETTINGS
from soilcurve.editing.typing_in import clipboard_block
from soilcurve.properties.estimates.named import ESTIMATORS
from soilcurve.records import fields
from support import drying_specimen, with_edits


def codes(analysis):
    return {notice.code for notice in analysis.warnings}


def van_genuchten(suction, a, n):
    return (1 + (suction / a) ** n) ** (1 / n - 1)


def test_a_fitted_saturated_value_does_not_hide_a_small_first_mode():
    suction = np.geomspace(0.1, 1000, 21)
    theta = 0.05 + 0.35 * (0.15 * van_genuchten(suction, 1, 3) + 0.85 * van_genuchten(suction, 100, 3))
    assert "two-pore-modes" in codes(analyse(drying_specimen(suction, theta)))


@pytest.mark.parametrize("air_entry", np.geomspace(2, 2.5, 5))
@pytest.mark.parametrize(("fall", "is_cautioned"), [(400, True), (600, False)])
def test_the_limit_of_k_is_judged_where_a_steep_curve_meets_it(air_entry, fall, is_cautioned):
    suction = np.geomspace(0.1, 1000, 30)
    sand = drying_specimen(suction, 0.02 + 0.35 * van_genuchten(suction, air_entry, 7))
    edits = {
        "permeability.ks": 1e-4,
        "permeability.minimum": 1e-4 / fall,
        "permeability.condition": "compacted",
    }
    assert ("k-limit-too-high" in codes(analyse(with_edits(sand, edits)))) == is_cautioned


def test_three_shrinkage_readings_with_no_initial_state_take_the_estimate():
    readings = tuple(map(ShrinkageReading, (0.4, 0.2, 0.0), (1.08, 0.6, 0.5)))
    edits = {"shrinkage.readings": readings, "shrinkage.use_estimate": True}
    analysis = analyse(
        with_edits(Specimen(), edits | {"index.liquid_limit": 0.6, "index.plastic_limit": 0.25})
    )
    assert analysis.shrinkage and "shrinkage-estimate-unused" not in codes(analysis)


def test_wangs_curve_scales_with_the_surface_tension_wherever_it_is_shown():
    def saturation(surface_tension, suction):
        edits = {"grading.d60": 0.3, "grading.cu": 3.0, "grading.surface_tension": surface_tension}
        soil = analyse(with_edits(Specimen(), edits)).index_soil
        return ESTIMATORS["wang"].estimate(soil).saturation(suction)

    assert saturation(0.0365, 2.0) == pytest.approx(saturation(None, 4.0))


def test_a_pasted_column_of_repeated_diameters_stays_one_column():
    assert clipboard_block("37.1; 37.3\n36.9; 37.0", fields.DIAMETER) == [["37.1; 37.3"], ["36.9; 37.0"]]
    assert clipboard_block("37.1;12.0\n36.9;11.8", fields.DIAMETER) == [["37.1", "12.0"], ["36.9", "11.8"]]
    assert clipboard_block("30;31\n33;30", fields.SUCTION) == [["30", "31"], ["33", "30"]]


def test_copying_the_hysteresis_method_takes_the_scanning_method_too():
    assert "hysteresis.scanning" in SETTINGS["hysteresis"].paths


@pytest.mark.parametrize(("unit", "w"), [("g/g", 0.35), ("m3/m3", None)])
def test_a_volumetric_unit_is_not_read_as_an_ags_moisture_content(tmp_path, unit, w):
    lines = ['"GROUP","LNMC"', '"HEADING","LOCA_ID","SAMP_TOP","LNMC_MC"', f'"UNIT","","m","{unit}"']
    (tmp_path / "a.ags").write_text("\n".join([*lines, '"DATA","A","1.0","0.35"']))
    (found,) = load(tmp_path / "a.ags")
    assert (found.index.w, bool(found.import_cautions)) == (w, w is None)
