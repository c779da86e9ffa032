"""Fit the halo of the spectrograph's point-spread function: the constants of the instrument's psf.ts.

Usage: python tools/generators/psf.py PSF.csv

PSF.csv has the columns offset_arcsec and weight, with one row for each unbinned pixel along the slit. It is
the near-ultraviolet function that Courrier et al. (2018) measured during a transit of Mercury.
"""

import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

Array = NDArray[np.float64]

PIXEL_ARCSEC, CORE_PIXELS, REACH_ARCSEC = 0.16635, 4, 35
CORE_ARCSEC = (CORE_PIXELS + 0.5) * PIXEL_ARCSEC


def light_beyond(terms: Array, arcsec: Array) -> Array:
    """Exponentials, each a share and a scale, from the edge of the core to where the measurement ends."""
    shares, scales = terms.T[:, :, np.newaxis]
    falls = np.exp((CORE_ARCSEC - arcsec) / scales) - np.exp((CORE_ARCSEC - REACH_ARCSEC) / scales)
    return np.asarray((shares * falls).sum(axis=0))


def fit(wing: Array) -> tuple[Array, float]:
    """What matters above a limb is the light beyond each distance, so that is what is fitted."""
    measured = wing[::-1].cumsum()[::-1]
    arcsec = CORE_ARCSEC + PIXEL_ARCSEC * np.arange(len(wing))
    errors = (measured + 0.003) * np.sqrt(arcsec)

    def misfit(logs: Array) -> Array:
        return np.asarray((light_beyond(np.exp(logs).reshape(-1, 2), arcsec) - measured) / errors)

    terms = np.exp(least_squares(misfit, np.log([0.06, 0.8, 0.06, 9])).x).reshape(-1, 2)
    return terms, float(abs(light_beyond(terms, arcsec) / measured - 1)[arcsec < 20].max())


def main() -> None:
    lines = Path(sys.argv[1]).read_text(encoding="utf-8").splitlines()
    offsets, weights = np.array([line.split(",") for line in lines if line[0] in "-0123456789"], float).T
    pixels = np.round(offsets / PIXEL_ARCSEC)
    core = abs(pixels) <= CORE_PIXELS
    spread = np.sqrt(np.cov(offsets[core], aweights=weights[core], ddof=0))
    print(f"core: {weights[core].sum():.4f} of the light, with a standard deviation of {spread:.3f} arcsec")
    wings = {"lower": weights[pixels < -CORE_PIXELS][::-1], "higher": weights[pixels > CORE_PIXELS]}
    for side, wing in wings.items():
        terms, worst = fit(wing)
        print(f"towards {side} rows: {terms.round(4).tolist()}, within {worst:.1%} out to 20 arcsec")


if __name__ == "__main__":
    main()
