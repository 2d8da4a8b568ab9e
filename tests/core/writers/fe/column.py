"""A soil column in OpenGeoSys, whose only source of soil properties is the exported file.

Each case returns its error against a solution that is worked out from the analysis, not from the table.
"""

import shutil
import subprocess
import sysconfig
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from soilcurve import tabulate
from soilcurve.writers.fe import Options, export

OGS = shutil.which("ogs", path=sysconfig.get_path("scripts")) or shutil.which("ogs")
WEIGHT = 9.80665  # kPa/m
PROJECT = Path(__file__).with_name("column.prj").read_text()
WATER_TABLE = """<boundary_condition>
<mesh>base</mesh><type>Dirichlet</type><parameter>zero</parameter></boundary_condition>"""


def write_meshes(folder, z, suction, medium):
    import meshio

    points, last = np.column_stack([z, 0 * z, 0 * z]), len(z) - 1
    lines = [("line", np.column_stack([np.arange(last), np.arange(last) + 1]))]
    materials = {"MaterialIDs": [np.full(last, medium, np.int32)]}
    meshio.Mesh(points, lines, {"start": -1000.0 * suction}, materials).write(folder / "column.vtu")
    for name, node in (("base", 0), ("top", last)):
        meshio.Mesh(
            points[[node]],
            [("vertex", [[0]])],
            {"bulk_node_ids": np.array([node], np.uint64)},
            {"bulk_element_ids": [np.array([min(node, last - 1)], np.uint64)]},
        ).write(folder / f"{name}.vtu")


def solve(exported, z, suction, steps, inflow=0.0, water_table=True, medium=0):
    """Suction (kPa) and S at heights `z` (m), after time `steps` (s) of an `inflow` (m/s) at the top."""
    import meshio

    with TemporaryDirectory() as name:
        folder = Path(name)
        exported.save(folder / "soil.xml")
        write_meshes(folder, z, suction, medium)
        project = PROJECT.format(
            end=sum(steps),
            steps="".join(f"<pair><repeat>1</repeat><delta_t>{step}</delta_t></pair>" for step in steps),
            inflow=inflow,
            base=WATER_TABLE * water_table,
        )
        (folder / "column.prj").write_text(project)
        command = [OGS, "-l", "warn", "-p", "soil.xml", "column.prj"]
        run = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)
        assert run.returncode == 0, run.stdout[-2000:] + run.stderr[-2000:]  # a failed run writes results too
        final = max(folder.glob("out_*.vtu"), key=lambda path: int(path.stem[4:]))
        result = meshio.read(final).point_data
    return -result["pressure"].ravel() / 1000, result["saturation"].ravel()


def _suction_at(analysis, relative):
    flow = analysis.permeability.chosen
    return np.exp(brentq(lambda log: flow.total_relative(np.exp(log)) - relative, -10, 13))


def hydrostatic_error(analysis, carry):
    """The largest error in S above a water table, from 0.01 kPa to the dry soil."""
    z = np.append(0.0, np.geomspace(0.01, 1e6, 2000)) / WEIGHT
    suction, saturation = solve(export([analysis], "opengeosys", Options(carry=carry)), z, WEIGHT * z, [1.0])
    assert np.allclose(suction, WEIGHT * z, rtol=1e-4)
    water = {"theta": analysis.functions.theta, "theta-initial": analysis.functions.theta_initial}.get(carry)
    exact = water(WEIGHT * z) / water(0.0) if water else analysis.s_swcc.curve(WEIGHT * z)
    return np.abs(saturation - exact).max()


def steady_error(analysis, relative):
    """The largest relative error in suction under a steady inflow of `relative` times k_s.

    Darcy's law gives dψ/dz = γw (1 − q/k(ψ)), which is integrated up from the water table.
    """
    k, theta = analysis.permeability.chosen.k, analysis.functions.theta_initial
    inflow, far = relative * float(k(0.0)), _suction_at(analysis, relative)
    z = np.linspace(0, 2 * far / WEIGHT, 201)
    slope = lambda height, psi: WEIGHT * (1 - inflow / k(psi))  # noqa: E731
    exact = solve_ivp(slope, (0, z[-1]), [0.0], t_eval=z, rtol=1e-8, atol=1e-10).y[0]
    # The time for the inflow to replace the water between the start, which is 20 % too wet, and the end.
    passage = z[-1] * float(theta(0.8 * far) - theta(far)) / inflow
    suction, _ = solve(export([analysis], "opengeosys"), z, 0.8 * exact, [passage / 250] * 1500, inflow)
    return np.abs(suction[1:] / exact[1:] - 1).max()


def water_by_mass(analysis):
    """The volume of water in a cubic metre of mesh, against suction: w times the mass of solids, which never changes.

    A soil given as S has no w, and then it is S times the pore volume.
    """
    initial = analysis.specimen.swcc.initial
    if initial.density is None:
        return lambda suction: analysis.s_swcc.curve(suction) * analysis.specimen.swcc.porosity
    solids = initial.density / (1 + initial.w)
    return lambda suction: tabulate(analysis, suction)["w"] * solids / 1000


def balance_error(analysis, start=None, carry=None, theta=None):
    """Water gained over water let in, less 1, as rain wets a closed column from a suction `start` (kPa).

    The gain is the mass of water that the real soil takes up between the solver's suctions, by `theta` if
    its truth is known.
    """
    theta, wet = theta or water_by_mass(analysis), _suction_at(analysis, 0.5)
    start = start or _suction_at(analysis, 0.01)
    z = np.linspace(0, min(wet, start) / WEIGHT / 2, 21)
    inflow = 0.01 * float(analysis.permeability.chosen.k(0.0))
    water = 0.5 * z[-1] * float(theta(0.0) - theta(start))
    times = water / inflow * np.linspace(0, 1, 1001) ** 2
    initial = np.full(len(z), start)
    exported = export([analysis], "opengeosys", Options(carry=carry))
    suction, _ = solve(exported, z, initial, np.diff(times), inflow, False)
    return np.trapezoid(theta(suction) - theta(initial), z) / water - 1
