"""Plots as a sample: their weights in a mean, its standard error, and the plots still needed."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from treemass.core.array_types import Floats, Ints, Mask
from treemass.core.groups import group_codes
from treemass.inventory.arrays import numbers, ratio, sum_by, text_codes
from treemass.inventory.uncertainty.intervals import SamplingError

_SEARCH_STEPS = 40


@dataclass(frozen=True)
class PlotSample:
    """Plots as a stratified sample of some totals.

    A layer is one stratum within one total, or the whole total if its strata have no areas.
    """

    plots: Ints  # positions in the table of visits
    total: Ints
    layer: Ints
    total_of_layer: Ints
    n_in_layer: Floats
    layer_share: Floats
    unsampled: Floats  # the share of each layer's area that lies outside its plots
    area_ha: Floats  # of each total; NaN unless all its strata have one

    @property
    def n_totals(self) -> int:
        return len(self.area_ha)

    @property
    def weight(self) -> Floats:
        return (self.layer_share / self.n_in_layer)[self.layer]

    @property
    def n_plots(self) -> Floats:
        return self._over_layers(self.n_in_layer)

    @property
    def is_error_known(self) -> Mask:
        """Return False for a total with a stratum of one plot, whose spread cannot be known."""
        lone = (self.n_in_layer < 2) & (self.unsampled > 0)
        known: Mask = (self._over_layers(lone) == 0) & (self.n_plots > 0)
        return known

    def mean(self, values: Floats, power: int = 1) -> Floats:
        """Return each total's mean of `values`, one per visit. For variances, give a power of 2."""
        total = sum_by(self.total, values[self.plots] * self.weight**power, self.n_totals)
        return np.where(self.n_plots > 0, total, np.nan)

    def error(self, values: Floats, *, finite_area: bool = True) -> SamplingError:
        """Return the standard error of each stratified mean, and its degrees of freedom.

        The variance is Σv over strata, with v = W² (1 − f) s² / n. W is the stratum's share of
        the area, f the share of it inside plots, and s² the variance between its n plots. The
        degrees of freedom are (Σv)² / Σ(v² / (n − 1)).

        Parameters
        ----------
        values
            One for each visit, per hectare.
        finite_area
            If False, f is taken as 0.

        References
        ----------
        Cochran (1977), Sampling Techniques, 3rd edition, Wiley.
        Satterthwaite (1946), Biometrics Bulletin 2, 110-114.
        """
        own, n = values[self.plots], self.n_in_layer
        deviation = own - (sum_by(self.layer, own, len(n)) / n)[self.layer]
        spread = ratio(sum_by(self.layer, deviation**2, len(n)), n - 1, 0.0)
        parts = self.layer_share**2 * spread / n * (self.unsampled if finite_area else 1)
        variance = self._over_layers(parts)
        df = ratio(variance**2, self._over_layers(ratio(parts**2, n - 1, 0.0)), 1.0)
        known = self.is_error_known | (variance > 0)
        return SamplingError(np.where(known, np.sqrt(variance), np.nan), df)

    def _over_layers(self, values: Floats | Mask) -> Floats:
        return sum_by(self.total_of_layer, values, self.n_totals)


def sample_of(
    visits: pd.DataFrame, plots: Ints, total: Ints, n_totals: int, period: Ints
) -> PlotSample:
    """Return these plots as a sample. `total` and `period` have an entry for each of `plots`.

    Strata weigh by area where all have one; otherwise every plot weighs alike. A stratum that
    spans several totals shares its area among them by their plots.
    """
    stratum = text_codes(visits, "sampling_stratum")[0][plots]
    whole, _ = group_codes(stratum, period)
    area_per_plot = numbers(visits, "stratum_area_ha")[plots] / np.bincount(whole)[whole]
    area = np.where(
        np.bincount(total, minlength=n_totals), sum_by(total, area_per_plot, n_totals), np.nan
    )
    layer, first = group_codes(total, stratum * ~np.isnan(area[total]))
    layer_area = np.where(
        np.isnan(area[total[first]]), np.nan, sum_by(layer, area_per_plot, len(first))
    )
    # A point covers no area, whatever area is stated beside it.
    covered_ha = numbers(visits, "plot_area_ha") * ~(numbers(visits, "n_by_factor") > 0)
    sampled = sum_by(layer, np.nan_to_num(covered_ha[plots]), len(first))
    return PlotSample(
        plots=plots,
        total=total,
        layer=layer,
        total_of_layer=total[first],
        n_in_layer=sum_by(layer, np.ones(len(layer)), len(first)),
        layer_share=np.nan_to_num(layer_area / area[total[first]], nan=1.0),
        unsampled=np.nan_to_num(np.maximum(1 - sampled / layer_area, 0).round(12), nan=1.0),
        area_ha=area,
    )


def precision(
    sample: PlotSample, values: Floats, target_pct: float, confidence: float
) -> dict[str, Floats]:
    """Return the probable limit of error, and the plots that would bring it to the target.

    The probable limit of error is 100 t SE / mean, with Student's t at `confidence`. The plots
    needed are found by bisection, and are shared among the strata as the present ones are.
    """
    from scipy.special import stdtrit

    def student(df: Floats) -> Floats:
        return np.asarray(stdtrit(np.maximum(df, 1), (1 + confidence) / 2))

    mean, n, error = sample.mean(values), sample.n_plots, sample.error(values)
    known = sample.is_error_known & (mean > 0)
    endless = sample.error(values, finite_area=False)
    plot_variance = endless.standard_error**2 * n
    saved = endless.standard_error**2 - error.standard_error**2
    layers = sum_by(sample.total_of_layer, np.ones(len(sample.n_in_layer)), sample.n_totals)
    df_per_plot = ratio(endless.df, n - layers, 1.0)

    def is_enough(plots: Floats) -> Mask:
        half_width = student((plots - layers) * df_per_plot) * np.sqrt(
            np.maximum(ratio(plot_variance, plots) - saved, 0)
        )
        return half_width <= mean * target_pct / 100

    too_few, enough = 2 * layers - 1, np.full(len(n), 2.0**_SEARCH_STEPS)
    for _ in range(_SEARCH_STEPS):
        middle = np.ceil((too_few + enough) / 2)
        fits = is_enough(middle)
        too_few, enough = np.where(fits, too_few, middle), np.where(fits, middle, enough)
    figures = {
        "cv_pct": 100 * ratio(np.sqrt(plot_variance), mean),
        "probable_limit_of_error_pct": 100 * ratio(student(error.df) * error.standard_error, mean),
        "plots_needed": np.where(n > layers, enough, np.nan),
    }
    return {name: np.where(known, figure, np.nan) for name, figure in figures.items()}
