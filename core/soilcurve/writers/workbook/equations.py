"""The retention equations as spreadsheet formulas.

In a spreadsheet -a^2 is (-a)^2, so no minus sign here stands before the base of a power.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from soilcurve.models.pdi import OVEN_DRY
from soilcurve.volume_mass.retention import RetentionFit

_DRY_SUCTION = "1000000"  # kPa
_MAX_EXPONENT = 600  # of e: a spreadsheet's numbers end near e^709
_TINY = "1E-280"  # stands for zero in a logarithm
_SUCTION_EXPONENTS = ("n", "n1", "n2", "b")  # the parameters to whose power ψ/a is raised
_WIDEST_SUCTION_RATIO = 1e12  # ψ/a, or its inverse
_SHARP_C_SH = 50  # from here on, the shrinkage curve's power could overflow


@dataclass(frozen=True)
class FormulaBuilder:
    """Writes the shapes of the equations at the suction `psi`. Every argument is a cell's name or a formula.

    A `steep` curve's powers would overflow, so it is written in logarithms, which are harder to read.
    """

    psi: str
    steep: bool

    @property
    def _positive_psi(self) -> str:
        return f"MAX({self.psi},{_TINY})"

    def _log_sum(self, constant: str, a: str, n: str) -> str:
        """ln[constant + (ψ/a)^n]."""
        if not self.steep:
            return f"LN({constant}+({self.psi}/{a})^{n})"
        log_power = f"{n}*(LN({self._positive_psi})-LN({a}))"
        return f"IF({log_power}>{_MAX_EXPONENT},{log_power},LN({constant}+EXP({log_power})))"

    def correction(self, psi_r: str) -> str:
        """Fredlund and Xing's C(ψ)."""
        return f"MAX(1-LN(1+{self.psi}/{psi_r})/LN(1+{_DRY_SUCTION}/{psi_r}),0)"

    def fredlund_xing_uncorrected(self, a: str, n: str, m: str) -> str:
        return f"{self._log_sum('EXP(1)', a, n)}^(-{m})"

    def fredlund_xing(self, a: str, n: str, m: str, psi_r: str) -> str:
        return f"{self.correction(psi_r)}*{self.fredlund_xing_uncorrected(a, n, m)}"

    def fredlund_xing_bimodal(
        self, a1: str, n1: str, m1: str, a2: str, n2: str, m2: str, share: str, psi_r: str
    ) -> str:
        first_mode = self.fredlund_xing_uncorrected(a1, n1, m1)
        second_mode = self.fredlund_xing_uncorrected(a2, n2, m2)
        return f"{self.correction(psi_r)}*{_weighted_sum(share, first_mode, second_mode)}"

    def van_genuchten(self, a: str, n: str, m: str) -> str:
        if self.steep:
            return f"EXP(-{m}*{self._log_sum('1', a, n)})"
        return f"(1+({self.psi}/{a})^{n})^(-{m})"

    def mualem(self, a: str, n: str) -> str:
        return self.van_genuchten(a, n, f"(1-1/{n})")

    def burdine(self, a: str, n: str) -> str:
        return self.van_genuchten(a, n, f"(1-2/{n})")

    def brutsaert(self, a: str, n: str) -> str:
        return self.van_genuchten(a, n, "1")

    def van_genuchten_bimodal(self, a1: str, n1: str, a2: str, n2: str, share: str) -> str:
        return _weighted_sum(share, self.mualem(a1, n1), self.mualem(a2, n2))

    def brooks_corey(self, a: str, n: str) -> str:
        return f"EXP(-{n}*LN(MAX({self.psi}/{a},1)))"

    def kosugi(self, a: str, sigma: str) -> str:
        return f"NORMSDIST((LN({a})-LN({self._positive_psi}))/{sigma})"

    def gardner(self, a: str, n: str) -> str:
        return f"1/(1+EXP(MIN(LN({a})+{n}*LN({self._positive_psi}),{_MAX_EXPONENT})))"

    def fermi(self, a: str, n: str) -> str:
        return f"1/(1+EXP(MIN(({self.psi}-{a})/{n},{_MAX_EXPONENT})))"

    def exponential_decay(self, start: str, length: str) -> str:
        return f"EXP(-MAX({self.psi}-{start},0)/{length})"

    def satyanaga(self, aev: str, psi_r: str) -> str:
        return self.exponential_decay(aev, f"(({_past_air_entry(aev, psi_r)}-{aev})/5)")

    def satyanaga_envelope(self, aev: str, psi_r: str) -> str:
        return self.correction(_past_air_entry(aev, psi_r))

    def flexible(self, a: str, n: str, m: str, aev: str) -> str:
        """Ravichandran and Krishnapillai's curve, to a residual water content."""
        log_sum = self._log_sum(m, f"({a}*{aev})", n)
        return f"(1+{m}*({log_sum}-LN({m})))^(-0.5)"

    def flexible_to_dry(self, a: str, n: str, m: str, aev: str, n_r: str, psi_max: str) -> str:
        """The same curve, brought to zero at `psi_max`."""
        psi = f"MIN({self.psi},{psi_max})"
        correction = f"(1-SQRT({n_r}*{psi}/({n_r}*{psi}+({psi_max}-{psi}))))"
        return f"{correction}*{self.flexible(a, n, m, aev)}"

    def pdi(self, a: str, n: str, film_share: str) -> str:
        oven_dry = f"{OVEN_DRY:.15g}"
        at_oven_dry = FormulaBuilder(oven_dry, self.steep).mualem(a, n)
        capillary = f"MAX(({self.mualem(a, n)}-{at_oven_dry})/(1-{at_oven_dry}),0)"

        air_entry = f"({a}*((0.75+0.25*{at_oven_dry})^({n}/(1-{n}))-1)^(1/{n}))"
        film_ratio = f"({film_share}/MAX(1-{film_share},1E-9))"
        smoothing = f"(LN(10)*(0.1+0.2/{n}^2*(1-EXP(-MIN({film_ratio}^2,{_MAX_EXPONENT})))))"
        film_lost = f"{smoothing}*LN(1+({self.psi}/{air_entry})^(1/{smoothing}))/LN({oven_dry}/{air_entry})"
        return _weighted_sum(film_share, f"MAX(1-{film_lost},0)", capillary)

    def three_lines(self, aev: str, psi_r: str, share_at_aev: str, share_at_psi_r: str) -> str:
        """Three straight lines on log suction, as the sum of the water that each has still to lose."""
        psi_r = _past_air_entry(aev, psi_r)
        lines = (
            ("1", aev, f"(1-{share_at_aev})"),
            (aev, psi_r, f"{share_at_aev}*(1-{share_at_psi_r})"),
            (psi_r, _DRY_SUCTION, f"{share_at_aev}*{share_at_psi_r}"),
        )
        terms = []
        for start, end, loss in lines:
            # The median keeps the share of the line that is still ahead between 0 and 1.
            terms.append(f"{loss}*MEDIAN(0,LN({end}/{self._positive_psi})/LN({end}/{start}),1)")
        return f"({'+'.join(terms)})"


def _past_air_entry(aev: str, psi_r: str) -> str:
    return f"MAX({psi_r},1.001*{aev})"


def _weighted_sum(share: str, first: str, second: str) -> str:
    return f"({share}*{first}+(1-{share})*{second})"


SHAPES: dict[str, Callable[..., str]] = {
    "fredlund-xing": FormulaBuilder.fredlund_xing,
    "fredlund-xing-uncorrected": FormulaBuilder.fredlund_xing_uncorrected,
    "van-genuchten-mualem": FormulaBuilder.mualem,
    "van-genuchten-burdine": FormulaBuilder.burdine,
    "van-genuchten": FormulaBuilder.van_genuchten,
    "brooks-corey": FormulaBuilder.brooks_corey,
    "kosugi": FormulaBuilder.kosugi,
    "gardner": FormulaBuilder.gardner,
    "brutsaert": FormulaBuilder.brutsaert,
    "mckee-bumb-boltzmann": FormulaBuilder.exponential_decay,
    "mckee-bumb-fermi": FormulaBuilder.fermi,
    "pereira-fredlund": FormulaBuilder.van_genuchten,
    "fredlund-pham": FormulaBuilder.three_lines,
    "satyanaga": FormulaBuilder.satyanaga,
    "ravichandran-krishnapillai": FormulaBuilder.flexible_to_dry,
    "ravichandran-krishnapillai-residual": FormulaBuilder.flexible,
    "van-genuchten-bimodal": FormulaBuilder.van_genuchten_bimodal,
    "fredlund-xing-bimodal": FormulaBuilder.fredlund_xing_bimodal,
    "pdi": FormulaBuilder.pdi,
}
"""The shape of every equation, by its name. Each takes the names of the parameters' cells in the equation's order.

A shape is multiplied without brackets, so one that is a sum must bring its own.
"""

ENVELOPES: dict[str, Callable[..., str]] = {"satyanaga": FormulaBuilder.satyanaga_envelope}
"""The factor on the whole curve, for each equation that has an `envelope`."""


def _is_steep(fit: RetentionFit) -> bool:
    """Whether some power in the equation could leave a spreadsheet's range of numbers."""
    parameters = fit.parameters
    inner_exponent = max((parameters[name] for name in _SUCTION_EXPONENTS if name in parameters), default=0.0)
    outer_exponent = max(1.0, parameters.get("m", 1.0))
    if "b" in parameters:  # Pereira and Fredlund call the inner exponent b, and the outer one a
        outer_exponent = max(outer_exponent, parameters.get("a", 1.0))
    return inner_exponent * outer_exponent * math.log(_WIDEST_SUCTION_RATIO) > _MAX_EXPONENT


def retention_formula(fit: RetentionFit, prefix: str, psi: str) -> str:
    """The fitted curve at `psi`, which is a cell or a product in brackets. Parameters are named `prefix`_name."""
    equation = fit.equation
    builder = FormulaBuilder(psi, _is_steep(fit))
    parameters = [f"{prefix}_{parameter.name}" for parameter in equation.parameters]
    saturated = f"{prefix}_{fit.measure.saturated[0]}"
    residual = f"{prefix}_{fit.measure.residual[0]}"
    shape = SHAPES[equation.name](builder, *parameters)
    water = (
        f"{residual}+({saturated}-{residual})*{shape}" if equation.has_residual else f"{saturated}*{shape}"
    )
    if equation.envelope:
        envelope = ENVELOPES[equation.name](builder, *parameters)
        return f"({water})*{envelope}"
    return water


def shrinkage_formula(w: str, b_sh: str, c_sh: float) -> str:
    """The void ratio at `w` in percent. A sharp bend is written so that its power cannot overflow."""
    ratio = f"{w}/100/{b_sh}"
    if c_sh < _SHARP_C_SH:
        return f"sh_a_sh*(({ratio})^sh_c_sh+1)^(1/sh_c_sh)"
    # The larger of the ratio and 1 is taken outside, which leaves a power of at most 1.
    small_power = f"EXP(-sh_c_sh*ABS(LN(MAX({ratio},{_TINY}))))"
    return f"sh_a_sh*MAX({ratio},1)*({small_power}+1)^(1/sh_c_sh)"
