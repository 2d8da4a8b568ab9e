"""What the exports hold when vapour flow replaces the lower limit of k. The soil is invented."""

import numpy as np
import pytest

from soilcurve.chain.analysis import analyse
from soilcurve.records.specimen import PermeabilityInputs
from soilcurve.writers.fe.material import Material
from soilcurve.writers.fe.material_notes import material_notes
from soilcurve.writers.workbook.integral import permeability_formulas, permeability_sum
from support import drying_specimen


@pytest.mark.parametrize("limit", ["fixed", "vapour"])
def test_exports_say_what_they_hold(limit):
    psi = np.geomspace(0.1, 1e4, 12)
    inputs = PermeabilityInputs(ks=1e-7, dry_limit=limit)
    analysis = analyse(drying_specimen(psi, 0.4 / (1 + (psi / 10) ** 2) ** 0.2, permeability=inputs))
    assert ("vapour" in " ".join(material_notes(Material(analysis, "theta", 1)))) == (limit == "vapour")
    assert ("summed" in permeability_formulas(analysis, permeability_sum(analysis)).columns) == (
        limit == "fixed"
    )
