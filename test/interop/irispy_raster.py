"""Prints, as JSON, what astropy and irispy read from the real rasters among irispy's test data."""

import json
import warnings
from pathlib import Path
from typing import Any

import astropy.units as u
import irispy
import numpy as np
from astropy.io import fits
from irispy.io.spectrograph import read_spectrograph_lvl2
from irispy.utils.constants import RADIANCE_UNIT, SLIT_WIDTH
from irispy.utils.response import get_latest_response
from irispy.utils.spectrograph import calculate_dn_to_radiance_factor, radiometric_calibration

WINDOW = "Mg II k 2796"
EXPOSURE = 3
LINE_CENTRE_A = 2796.352


def describe(path: Path) -> dict[str, Any]:
    cube = read_spectrograph_lvl2(path, spectral_windows=WINDOW)[WINDOW][0]
    _, rows, pixels = cube.data.shape
    with fits.open(path) as hdus:
        aux = hdus[-2]
        pointing = aux.data[:, [aux.header["XCENIX"], aux.header["YCENIX"]]].tolist()
        header = hdus[hdus[0].header["NWIN"]].header
    wavelengths = cube.wcs.pixel_to_world_values(np.arange(pixels), 0, 0)[0] * 1e10
    _, latitude, longitude = cube.wcs.pixel_to_world_values(0, np.array([0, rows - 1]), EXPOSURE)
    per_photon_rate = calculate_dn_to_radiance_factor(
        iris_response=get_latest_response(cube.meta.date_reference),
        wavelength=np.append(wavelengths, LINE_CENTRE_A) * u.AA,
        detector_type="NUV",
        spectral_dispersion_per_pixel=header["CDELT1"] * u.AA,
        solid_angle=header["CDELT2"] * u.arcsec * SLIT_WIDTH,
    )
    durations = cube.meta["exposure time"]
    photon_rate = cube.data[EXPOSURE] * cube.unit.to(u.photon) * u.photon / durations[EXPOSURE]
    # These windows are cropped to wavelengths up to 6 Å short of the line, where the effective area is
    # another. Spicule calibrates only at the line, so irispy's radiance is referred to there.
    at_line = per_photon_rate[-1]
    pipeline = radiometric_calibration(cube).data[EXPOSURE] * (at_line / per_photon_rate[:-1]).value
    return {
        "path": str(path),
        "exposure": EXPOSURE,
        "centreRow": header["CRPIX2"] - 1,
        "dn": [[None if dn <= -199 else dn for dn in frame.ravel().tolist()] for frame in cube.data],
        "wavelengthsA": wavelengths.tolist(),
        "timesMs": (cube.axis_world_coords("time", wcs=cube.extra_coords)[0].unix * 1000).tolist(),
        "durationsS": durations.to_value(u.s).tolist(),
        "pointing": pointing,
        "slitArcsec": [float((np.diff(axis)[0] + 180) % 360 - 180) * 3600 for axis in (longitude, latitude)],
        "radiance": (photon_rate * at_line).to_value(RADIANCE_UNIT).ravel().tolist(),
        "pipelineRadiance": pipeline.ravel().tolist(),
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    folder = Path(irispy.__file__).parent / "data/test"
    # The sit-and-stare is there twice.
    paths = {path.name: path for path in sorted(folder.rglob("*_raster_t000_r*.fits"))}
    print(json.dumps([describe(path) for path in paths.values()]))
