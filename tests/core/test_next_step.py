"""What to measure next, on soils whose true curves are known."""

import numpy as np
import pytest

import soilcurve
from soilcurve.chain.analysis import Analysis
from soilcurve.chain.next_step import next_step
from soilcurve.records.specimen import SuctionRange
from truth.soils import SOILS
from truth.specimens import measured


def followed(name, reach=None):
    """The suctions that were advised, and the analysis once no more is."""
    soil, steps = SOILS[name], []
    specimen = soilcurve.edited(measured(soil, "plate"), "reach", reach or SuctionRange())
    while True:
        readings = tuple(soilcurve.SuctionReading(each, float(soil.w(each))) for each in steps)
        analysis = Analysis(soilcurve.edited(specimen, "swcc.readings", readings))
        if not (suction := next_step(analysis).suction):
            return np.array(steps), analysis
        steps.append(suction)


@pytest.mark.parametrize("name", ["loess", "stiff_clay", "regina_slurry", "uniform_sand"])
def test_following_the_advice_finds_the_air_entry_value_in_few_steps(name):
    steps, analysis = followed(name)
    assert len(steps) <= 12 and analysis.air_entry.suction == pytest.approx(SOILS[name].air_entry, rel=0.25)
    assert (np.diff(steps[steps <= 1500]) > 0).all()


def test_it_stays_within_the_laboratorys_instruments():
    steps, analysis = followed("regina_slurry", SuctionRange(lowest=5.0, highest=500.0, total_to=0.0))
    assert steps[0] == 5 and steps.max() == 500
    assert next_step(analysis).out_of_reach


def test_a_finished_test_needs_nothing_more():
    assert next_step(soilcurve.analyse(soilcurve.example())).suction is None
