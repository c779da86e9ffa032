"""Tabulates the effective area of IRIS's near-ultraviolet spectrograph at Mg II k, month by month.

python tools/generators/effective_area.py [OUT.csv]
"""

import sys
from importlib.metadata import version
from pathlib import Path

import astropy.units as u
from astropy.time import Time
from irispy.utils.response import get_interpolated_effective_area, get_latest_response

LINE_CENTRE_A = 2796.352
H_CENTRE_A = 2803.531
FIRST_SPECTRA = "2013-07-20"
DEFAULT_OUT = Path(__file__).parents[2] / "libs/instrument/data/iris-effective-area.csv"


def dates(last: str) -> list[str]:
    """The first day with spectra, then the first of each month until a year past `last`."""
    months = [f"{year}-{month:02d}-01" for year in range(2013, int(last[:4]) + 2) for month in range(1, 13)]
    return [FIRST_SPECTRA, *(date for date in months if date > FIRST_SPECTRA)]


def row(date: str) -> str:
    # One date a call: given several, irispy 0.5 lets them share one array of areas.
    response = get_latest_response(Time(date))
    areas = get_interpolated_effective_area(response, "NUV", [LINE_CENTRE_A, H_CENTRE_A] * u.AA)
    at_k, at_h = areas.to_value(u.cm**2)
    return f"{date},{at_k:.5f},{at_h * H_CENTRE_A / (at_k * LINE_CENTRE_A):.2f}"


def main() -> None:
    response = get_latest_response(Time(FIRST_SPECTRA))
    calibrated = response["VERSION_DATE"].isot[:10]
    lines = [
        f"# Effective area of the IRIS NUV spectrograph at {LINE_CENTRE_A} A.",
        f"# IRIS response version {response['VERSION']} (LMSAL), "
        f"evaluated with irispy-lmsal {version('irispy-lmsal')} (BSD-3-Clause).",
        "# h_over_k is the count rate that an intensity gives at Mg II h, over that at k.",
        "# Written by tools/generators/effective_area.py.",
        f"# calibrated: {calibrated}",
        "date,area_cm2,h_over_k",
        *map(row, dates(calibrated)),
    ]
    out = Path(sys.argv[1]) if len(sys.argv) > 1 else DEFAULT_OUT
    out.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
