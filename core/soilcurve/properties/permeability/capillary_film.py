"""Flow in capillaries and in films along a PDI curve (Peters et al. 2023). k is in m/s and ψ in kPa.

k_c = k_sc S_c^λ [I(ψ)/I(0)]²,    I = ∫ from 0 to S_c of dS_c/max(h, 6 cm)
k_nc = c θ(pF 5) h_a^−1.5 (h_0/h_a)^(−1.5 (1 − S_nc))
"""

from dataclasses import dataclass

import numpy as np

from soilcurve.base.arrays import Array
from soilcurve.base.units import DRY_SUCTION, WATER_UNIT_WEIGHT
from soilcurve.fitting import Model, Parameter, fit_model
from soilcurve.models import Curve, pdi
from soilcurve.models.curve import above_zero
from soilcurve.volume_mass.integrals import PER_CYCLE, SMALLEST, tail_sums

CONNECTIVITY = 0.5  # Mualem's λ
_WIDEST_PORE = 0.06  # m of head
_FILM = 1.135e-8  # m^2.5/s: c, as it follows from the authors' curves in Hohenbrink et al. (2023)
_BETA = 3.04e-4  # m³/s: σ²/(2 η ρ g), with the viscosity that the tortuosity was fitted with
_TORTUOSITY = 0.062  # τ_s for this curve


@dataclass(frozen=True, eq=False)
class CapillaryFilm:
    """At each suction `psi`: S_c, [I/I(0)]² and k_nc. `predicted` is Peters's k_sc."""

    psi: Array
    saturation: Array
    bundle: Array
    film: Array
    predicted: float

    @classmethod
    def along(cls, theta: Curve) -> "CapillaryFilm":
        """`theta` is a PDI curve of the volumetric water content."""
        a, n, share = (np.array(theta.values[each.name]) for each in pdi.PDI.parameters)
        psi = theta.nodes(1e-9, DRY_SUCTION, PER_CYCLE // 2)
        head = np.maximum(psi / WATER_UNIT_WEIGHT, _WIDEST_PORE)
        integral = tail_sums(psi, -pdi.capillary_slope(psi, a, n) / head)
        entry = pdi.film_entry(a, n)
        thinned = (pdi.OVEN_DRY / entry) ** (-1.5 * (1 - pdi.non_capillary(psi, a, n, share)))
        film = _FILM * theta(1e3 * WATER_UNIT_WEIGHT) * (entry / WATER_UNIT_WEIGHT) ** -1.5 * thinned
        predicted = _BETA * _TORTUOSITY * float(theta.saturated * (1 - share) * integral[0]) ** 2
        saturation = np.maximum(pdi.capillary(psi, a, n), SMALLEST)
        return cls(psi, saturation, (integral / integral[0]) ** 2, film, predicted)

    def capillary(self, level: float, connectivity: float = CONNECTIVITY) -> Array:
        """k_c, where `level` is k_sc."""
        return level * self.saturation**connectivity * self.bundle

    def fitted(self, suction: Array, k: Array) -> tuple[float, float]:
        """k_sc and λ by least squares in log k. λ is fitted only to readings at three suctions or more."""
        nodes = np.log(self.psi)
        terms = [np.log(np.maximum(each, 1e-100)) for each in (self.saturation, self.bundle, self.film)]

        def log_k(psi: Array, level: Array, connectivity: Array) -> Array:
            saturation, bundle, film = (np.interp(np.log(psi), nodes, each) for each in terms)
            total: Array = np.logaddexp(level * np.log(10) + connectivity * saturation + bundle, film)
            return total / float(np.log(10))

        if len(np.unique(suction)) < 3:
            levels = np.linspace(-16.0, 0.0, 16001)
            misses = log_k(above_zero(suction), levels[:, None], np.array(CONNECTIVITY)) - np.log10(k)
            return float(10 ** levels[np.argmin((misses**2).sum(axis=1))]), CONNECTIVITY
        parameters = (
            Parameter("level", "", "", -16.0, 0.0, "", (-10.0, -8.0, -6.0, -4.0), origin=None),
            Parameter("connectivity", "", "", -1.0, 10.0, "", (0.0, 2.0, 7.0), origin=None),
        )
        found = fit_model(Model(log_k, parameters), above_zero(suction), np.log10(k)).parameters
        return 10 ** found["level"], found["connectivity"]
