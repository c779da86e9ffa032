"""Rewrite a synthetic sit-and-stare as a repeated scan, whose steps see successive stretches of it.

Usage: python tools/generators/repeat_scan.py SIT.fits STEPS FOLDER

Each place keeps the cadence of the sit-and-stare, so its spicules live as long. The steps are 2 arcsec.
"""

import sys
from pathlib import Path

import numpy as np
from astropy.io import fits

STEP_ARCSEC = 2.0


def main() -> None:
    steps, folder = int(sys.argv[2]), Path(sys.argv[3])
    primary, window, auxiliary = fits.open(sys.argv[1], memmap=False)[:3]
    columns = auxiliary.header
    times = auxiliary.data[:, columns["TIME"]]
    scans, places = len(times) // steps, np.arange(steps)
    primary.header.update(NRASTERP=steps, STEPS_AV=STEP_ARCSEC)
    window.header.update(CDELT3=STEP_ARCSEC)
    folder.mkdir(parents=True, exist_ok=True)
    for scan in range(scans):
        exposures = scan + scans * places
        table = auxiliary.data[exposures]
        table[:, columns["TIME"]] = times[scan] + (times[1] - times[0]) * places / steps
        table[:, columns["XCENIX"]] += STEP_ARCSEC * (places - places.mean())
        hdus = [primary, fits.ImageHDU(window.data[exposures], window.header), fits.ImageHDU(table, columns)]
        fits.HDUList(hdus).writeto(folder / f"raster_r{scan:05d}.fits", overwrite=True)


if __name__ == "__main__":
    main()
