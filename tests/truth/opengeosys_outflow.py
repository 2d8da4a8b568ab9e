"""The outflow of a van Genuchten-Mualem clay on a plate, under gravity, as OpenGeoSys computes it."""

import subprocess
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from core.writers.fe import column
from truth import outflow
from truth.pressure_cell import VOLUME

SCALE, N, POROSITY, KS = 150.0, 1.4, 0.4, 1e-10  # kPa, and m/s
M = 1 - 1 / N
SLICES = 40
MEDIUM = """<medium id="{id}"><phases><phase><type>AqueousLiquid</type><properties>
<property><name>density</name><type>Constant</type><value>1000</value></property>
<property><name>viscosity</name><type>Constant</type><value>0.001</value></property>
</properties></phase></phases><properties>
<property><name>permeability</name><type>Constant</type><value>{permeability}</value></property>
<property><name>porosity</name><type>Constant</type><value>{porosity}</value></property>
<property><name>storage</name><type>Constant</type><value>0</value></property>
<property><name>reference_temperature</name><type>Constant</type><value>293.15</value></property>
<property><name>saturation</name><type>SaturationVanGenuchten</type>{shape}<p_b>{scale}</p_b></property>
<property><name>relative_permeability</name><type>RelativePermeabilityVanGenuchten</type>{shape}
<minimum_relative_permeability_liquid>1e-12</minimum_relative_permeability_liquid></property>
</properties></medium>"""
SHAPE = """<residual_liquid_saturation>0</residual_liquid_saturation>
<residual_gas_saturation>0</residual_gas_saturation><exponent>{}</exponent>"""


def saturation(suction):
    return (1 + (suction / SCALE) ** N) ** -M


def k(suction):
    s = saturation(suction)
    return KS * np.sqrt(s) * (1 - (1 - s ** (1 / M)) ** M) ** 2


SOIL = outflow.Soil("clay", SCALE, lambda suction: POROSITY * saturation(suction), k)


def _medium(number, permeability, scale, exponent):
    intrinsic = permeability * 0.001 / 9806.65
    shape = SHAPE.format(exponent)
    return MEDIUM.format(
        id=number, permeability=intrinsic, porosity=POROSITY, scale=1000 * scale, shape=shape
    )


def _step(start, end, seconds):
    """The outflow (g) at these times after a step from equilibrium. The plate never drains."""
    import meshio

    z = np.append(-outflow.PLATE_THICKNESS, outflow.HEIGHT * np.linspace(0, 1, SLICES + 1) ** 1.5) / 1000
    suction = start + column.WEIGHT * z
    times = np.union1d(np.rint(np.geomspace(5, seconds[-1], 250)), seconds)
    media = _medium(0, KS, SCALE, M) + _medium(1, outflow.PLATE_K, 1e9, 0.5)
    project = column.PROJECT.format(
        end=times[-1],
        steps="".join(
            f"<pair><repeat>1</repeat><delta_t>{each}</delta_t></pair>" for each in np.diff(times, prepend=0)
        ),
        inflow=0.0,
        base=column.WATER_TABLE,
    )
    project = project.replace("</processes>", f"</processes><media>{media}</media>", 1)
    applied = -1000 * (end + column.WEIGHT * z[0])
    project = project.replace("<value>0</value></parameter>", f"<value>{applied}</value></parameter>")
    project = project.replace("<each_steps>1000000<", "<each_steps>1<")
    with TemporaryDirectory() as name:
        folder = Path(name)
        column.write_meshes(folder, z, suction, [1] + [0] * SLICES)
        (folder / "column.prj").write_text(project)
        run = subprocess.run(
            [column.OGS, "-l", "warn", "column.prj"], cwd=folder, capture_output=True, text=True
        )
        assert run.returncode == 0, run.stdout[-2000:] + run.stderr[-2000:]
        numbers = np.searchsorted(times, seconds) + 1
        later = [-meshio.read(folder / f"out_{n}.vtu").point_data["pressure"].ravel() / 1000 for n in numbers]
    drained = [np.trapezoid((SOIL.theta(suction) - SOIL.theta(each))[1:], z[1:]) for each in later]
    return np.array(drained) / z[-1] * VOLUME


def rows(steps):
    """Rows of (suction, hours, total outflow), as `outflow.weighings` gives them."""
    hours = np.array([*outflow.FIRST_DAY, 336, 504])
    result = [(steps[0], 0.0, 0.0)]
    for start, end in pairwise(steps):
        _, began, before = result[-1]
        grams = _step(start, end, 3600.0 * hours)
        result += [(end, began + hour, before + each) for hour, each in zip(hours, grams, strict=True)]
    return result
