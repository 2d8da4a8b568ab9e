"""A specimen's permeability: the function that is exported, and those drawn beside it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array, OfSuction
from soilcurve.base.errors import CannotRun
from soilcurve.properties.permeability import review
from soilcurve.properties.permeability.evidence import Evidence
from soilcurve.properties.permeability.inputs import PermeabilityData
from soilcurve.properties.permeability.methods import AUTO, INTEGRAL, MATRIX, METHODS, FlowBasis
from soilcurve.properties.permeability.prediction import Prediction
from soilcurve.properties.permeability.predictor import Predictor
from soilcurve.properties.permeability.recommend import Disagreement, Recommendation, disagreement, recommend
from soilcurve.properties.permeability.vapour import vapour_along
from soilcurve.properties.permeability.void_ratio import VoidRatioLaw, fit_law
from soilcurve.properties.storage import Storage
from soilcurve.records.notices import Log
from soilcurve.records.specimen import PermeabilityInputs
from soilcurve.volume_mass.functions import SoilFunctions
from soilcurve.volume_mass.retention import RetentionFit

_SAME_KS = 0.05  # in log10 k


@dataclass(frozen=True, eq=False)
class Retention:
    """What the permeability takes from the retention curve of the specimen as it was tested.

    `air_entry` is in kPa. `is_dense` marks a curve with as many readings as an evaporation test gives.
    """

    s_swcc: RetentionFit
    air_entry: float | None
    functions: SoilFunctions
    storage: Storage | None
    is_dense: bool = False


@dataclass(frozen=True, eq=False)
class Permeability:
    """The `chosen` function, and those overlaid on it. Each k is `scale` times that of the specimen as tested.

    A soil unit's function is pooled, and has no `predictor` of its own.
    """

    chosen: Prediction
    overlays: Mapping[str, Prediction]
    law: VoidRatioLaw | None
    predictor: Predictor | None = None
    scale: float = 1.0
    is_plain_integral: bool = False

    def _for_comparison(self, method: str, match: bool) -> Prediction | None:
        if self.predictor is None:
            return None
        try:
            return self.predictor.by_method(METHODS[method], match, Log()).scaled(self.scale)
        except CannotRun:
            return None

    @cached_property
    def integral(self) -> Prediction | None:
        """Fredlund, Xing and Huang's integral as published, whichever function is chosen."""
        return self.chosen if self.is_plain_integral else self._for_comparison(INTEGRAL, False)

    @cached_property
    def recommendation(self) -> Recommendation | None:
        return recommend(self.predictor) if self.predictor else None

    @cached_property
    def disagreement(self) -> Disagreement | None:
        """The gap between the integral and the matrix estimate, if one is in use and they are far apart."""
        chosen = self.chosen
        if not chosen.saturated or chosen.method.name not in (INTEGRAL, MATRIX):
            return None
        other = MATRIX if chosen.method.name == INTEGRAL else INTEGRAL
        return disagreement(chosen, self._for_comparison(other, chosen.matched))


def _void_ratio_effect(
    entered: PermeabilityInputs, data: PermeabilityData, storage: Storage | None, log: Log
) -> tuple[VoidRatioLaw | None, OfSuction | None, float | None]:
    """The k(e) law, its effect along the curve, and the saturated k in m/s."""
    measured = data.measured_ks
    if storage is None or not storage.functions.shrinks:
        if entered.void_ratio_law != "none":
            log.note(
                "k-law-unused",
                "The soil is taken as rigid, so no k(e) law is applied.",
                "Add a shrinkage test.",
            )
        return None, None, measured
    if entered.void_ratio_law == "none":
        return None, None, measured
    void_ratio = storage.functions.void_ratio
    initial = float(void_ratio(0.0))
    if entered.void_ratio_law == "scaled":
        law, ks = VoidRatioLaw(initial, measured or 1.0), measured
    else:
        law = fit_law(data.oedometer)
        ks = min(float(law(initial)), measured or np.inf)
        _compare_with_oedometer(measured, float(law(initial)), log)

    def effect(suction: ArrayLike) -> Array:
        return np.minimum(law(void_ratio(suction)) / (ks or 1.0), 1.0)

    return law if ks else None, effect, ks


def _compare_with_oedometer(measured: float | None, by_law: float, log: Log) -> None:
    """Caution if the entered k_s and the oedometer's law disagree at the initial void ratio."""
    if measured is None or abs(np.log10(measured / by_law)) <= _SAME_KS:
        return
    if by_law < measured:
        message = (
            f"The k_s entered is not used: the oedometer readings give {by_law:.3g} m/s at the initial "
            "void ratio."
        )
    else:
        message = (
            f"The oedometer readings give {by_law:.3g} m/s at the initial void ratio, which is above the k_s "
            "entered. k is held at k_s until the soil has shrunk enough."
        )
    log.caution("ks-unused", message, "Clear k_s, or scale the law from it.", ["permeability.ks"])


def _vapour(entered: PermeabilityInputs, storage: Storage | None, log: Log) -> OfSuction | None:
    """Vapour flow along the curve, if it is asked for and can be had."""
    if entered.dry_limit != "vapour":
        return None
    if storage is None:
        log.caution(
            "vapour-needs-volume",
            "Vapour flow needs the volume of air, so the fixed lower limit of k is used.",
            "Enter the initial state or a porosity on the w-SWCC tab.",
            ["permeability.dry_limit"],
        )
        return None
    if entered.minimum is not None:
        log.note(
            "k-limit-unused",
            "The lower limit of k is not used: vapour flow takes its place.",
            "Clear the limit, or turn vapour flow off.",
        )
    return vapour_along(storage)


def _overlays(
    entered: PermeabilityInputs, chosen: str, predictor: Predictor, log: Log
) -> dict[str, Prediction]:
    """The other methods that the user wants drawn, by name."""
    match = entered.match or entered.method == AUTO
    found = {}
    for name, method in METHODS.items():
        if name not in entered.overlays or name == chosen:
            continue
        try:
            found[name] = predictor.by_method(method, match, Log())
        except CannotRun as reason:
            log.note("overlay-not-drawn", f"{method.title} is not drawn.", str(reason))
    return found


def permeability_function(
    entered: PermeabilityInputs, data: PermeabilityData, retention: Retention, log: Log, scale: float = 1.0
) -> Permeability:
    """The specimen's permeability. `scale` corrects it for oversize particles."""
    if entered.method not in (AUTO, *METHODS):
        raise CannotRun(
            f"There is no method '{entered.method}'; choose one of {', '.join(METHODS)}.", "unknown-method"
        )
    law, effect, ks = _void_ratio_effect(entered, data, retention.storage, log)
    review.review_ks(ks, retention.air_entry, log)
    suction, k, _ = data.readings.to_fit
    if entered.match and not len(k):
        log.note("nothing-to-match", "There is no measured k to match.", "Enter some, or turn matching off.")
    basis = FlowBasis(
        s_swcc=retention.s_swcc,
        air_entry=retention.air_entry,
        functions=retention.functions,
        storage=retention.storage,
        start=data.start,
        tortuosity=data.tortuosity,
        suction=suction,
        k=k / effect(suction) if effect else k,
        ks=ks,
    )
    vapour = _vapour(entered, retention.storage, log)
    predictor = Predictor(
        Evidence(basis, effect, retention.is_dense), entered.condition, data.minimum, vapour
    )
    if entered.method == AUTO:
        chosen = predictor.recommended(log)
        is_plain_integral = predictor.follows_protocol
    else:
        chosen = predictor.by_method(METHODS[entered.method], entered.match, log)
        is_plain_integral = entered.method == INTEGRAL and not chosen.matched
    leaves_out_shrinkage = not (effect or chosen.method.from_theta or chosen.matched)
    if ks and retention.functions.shrinks and leaves_out_shrinkage:
        log.note(
            "k-ignores-shrinkage",
            "k leaves out the effect of shrinkage.",
            "To include it, choose a k(e) law.",
        )
    review.review_preparation(chosen, predictor, entered, log)
    review.review_readings(chosen, predictor, log)
    review.review_minimum(chosen, log)
    overlays = _overlays(entered, chosen.method.name, predictor, log)
    return Permeability(
        chosen=chosen.scaled(scale),
        overlays={name: each.scaled(scale) for name, each in overlays.items()},
        law=law.scaled(scale) if law and chosen.shrinkage else None,
        predictor=predictor,
        scale=scale,
        is_plain_integral=is_plain_integral,
    )
