"""The retention equations. Most are collected in Fredlund, Sheng and Zhao (2011)."""

from soilcurve.base.errors import InputError
from soilcurve.models import cornered, distributions, flexible, fredlund_xing, pdi, van_genuchten
from soilcurve.models.curve import Curve
from soilcurve.models.equation import Equation

__all__ = ["DEFAULT", "EQUATIONS", "Curve", "Equation", "equation_named"]

DEFAULT = fredlund_xing.CORRECTED

EQUATIONS = {
    equation.name: equation
    for equation in (
        fredlund_xing.CORRECTED,
        fredlund_xing.UNCORRECTED,
        van_genuchten.MUALEM,
        van_genuchten.BURDINE,
        van_genuchten.FREE_M,
        cornered.BROOKS_COREY,
        distributions.KOSUGI,
        van_genuchten.GARDNER,
        van_genuchten.BRUTSAERT,
        cornered.BOLTZMANN,
        distributions.FERMI,
        van_genuchten.PEREIRA_FREDLUND,
        cornered.FREDLUND_PHAM,
        cornered.SATYANAGA,
        flexible.WITH_MAXIMUM,
        flexible.WITH_RESIDUAL,
        van_genuchten.BIMODAL,
        fredlund_xing.BIMODAL,
        pdi.PDI,
    )
}


def equation_named(name: str) -> Equation:
    """Look an equation up by its key. `InputError` lists the choices if there is none."""
    if name not in EQUATIONS:
        raise InputError(f"There is no equation '{name}'; choose one of {', '.join(EQUATIONS)}.")
    return EQUATIONS[name]
