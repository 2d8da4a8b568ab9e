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
SUCTIONS_TO_FIT_CONNECTIVITY = 3  # with measured k
_WIDEST_PORE = 0.06  # m of head
_FILM_CONSTANT = 1.135e-8  # m^2.5/s: c, as it follows from the authors' curves in Hohenbrink et al. (2023)
_FILM_SLOPE = -1.5
_PF_5 = 1e3 * WATER_UNIT_WEIGHT  # kPa
_BETA = 3.04e-4  # m³/s: σ²/(2 η ρ g), with the viscosity that the tortuosity was fitted with
_TORTUOSITY = 0.062  # τ_s for this curve


@dataclass(frozen=True, eq=False)
class CapillaryFilm:
    """The terms of the equations above, at each suction `psi`.

    `saturation` is S_c, `bundle` is [I/I(0)]² and `film` is k_nc. `predicted_level` is Peters's k_sc.
    """

    psi: Array
    saturation: Array
    bundle: Array
    film: Array
    predicted_level: float

    @classmethod
    def along(cls, theta: Curve) -> "CapillaryFilm":
        """Work out the terms along a PDI curve of the volumetric water content."""
        a, n, film_share = (np.array(theta.values[parameter.name]) for parameter in pdi.PDI.parameters)
        psi = theta.nodes(1e-9, DRY_SUCTION, PER_CYCLE // 2)

        saturation = np.maximum(pdi.capillary(psi, a, n), SMALLEST)
        head = np.maximum(psi / WATER_UNIT_WEIGHT, _WIDEST_PORE)
        integral = tail_sums(psi, -pdi.capillary_slope(psi, a, n) / head)
        bundle = (integral / integral[0]) ** 2
        capillary_water = theta.saturated * (1 - film_share)
        predicted_level = _BETA * _TORTUOSITY * float(capillary_water * integral[0]) ** 2

        film_entry = pdi.film_entry(a, n)
        film_saturation = pdi.non_capillary(psi, a, n, film_share)
        saturated_film = _FILM_CONSTANT * theta(_PF_5) * (film_entry / WATER_UNIT_WEIGHT) ** _FILM_SLOPE
        thinning = (pdi.OVEN_DRY / film_entry) ** (_FILM_SLOPE * (1 - film_saturation))
        return cls(psi, saturation, bundle, saturated_film * thinning, predicted_level)

    def capillary(self, level: float, connectivity: float = CONNECTIVITY) -> Array:
        """k_c, where `level` is k_sc."""
        return level * self.saturation**connectivity * self.bundle

    def fitted(self, suction: Array, k: Array) -> tuple[float, float]:
        """k_sc and λ by least squares in log k. λ is fitted only to readings at three suctions or more."""
        ln_nodes = np.log(self.psi)
        ln_terms = [np.log(np.maximum(term, 1e-100)) for term in (self.saturation, self.bundle, self.film)]

        def log_k(psi: Array, log_level: Array, connectivity: Array) -> Array:
            ln_saturation, ln_bundle, ln_film = (np.interp(np.log(psi), ln_nodes, term) for term in ln_terms)
            ln_capillary = log_level * np.log(10) + connectivity * ln_saturation + ln_bundle
            ln_total: Array = np.logaddexp(ln_capillary, ln_film)
            return ln_total / float(np.log(10))

        if len(np.unique(suction)) < SUCTIONS_TO_FIT_CONNECTIVITY:
            # Film flow makes the misfit level at low k_sc, where a bracketing search such as SciPy's could stop.
            log_levels = np.linspace(-16.0, 0.0, 16001)
            residuals = log_k(above_zero(suction), log_levels[:, None], np.array(CONNECTIVITY)) - np.log10(k)
            best = np.argmin((residuals**2).sum(axis=1))
            return float(10 ** log_levels[best]), CONNECTIVITY
        parameters = (
            Parameter("level", "", "", -16.0, 0.0, "", starts=(-10.0, -8.0, -6.0, -4.0), origin=None),
            Parameter("connectivity", "", "", -1.0, 10.0, "", starts=(0.0, 2.0, 7.0), origin=None),
        )
        fitted = fit_model(Model(log_k, parameters), above_zero(suction), np.log10(k)).parameters
        return 10 ** fitted["level"], fitted["connectivity"]
