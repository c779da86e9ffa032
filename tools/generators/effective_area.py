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
FIRST_SPECTRA = "2013-07-20"
DEFAULT_OUT = Path(__file__).parents[2] / "libs/io/data/iris-effective-area.csv"


def dates(last: str) -> list[str]:
    """The first day with spectra, then the first of each month until a year past `last`."""
    months = [f"{year}-{month:02d}-01" for year in range(2013, int(last[:4]) + 2) for month in range(1, 13)]
    return [FIRST_SPECTRA, *(date for date in months if date > FIRST_SPECTRA)]


def area_cm2(date: str) -> float:
    # One date a call: given several, irispy 0.5 lets them share one array of areas.
    response = get_latest_response(Time(date))
    return float(get_interpolated_effective_area(response, "NUV", LINE_CENTRE_A * u.AA).to_value(u.cm**2))


def main() -> None:
    response = get_latest_response(Time(FIRST_SPECTRA))
    calibrated = response["VERSION_DATE"].isot[:10]
    lines = [
        f"# Effective area of the IRIS NUV spectrograph at {LINE_CENTRE_A} A.",
        f"# IRIS response version {response['VERSION']} (LMSAL), "
        f"evaluated with irispy-lmsal {version('irispy-lmsal')} (BSD-3-Clause).",
        "# Written by tools/generators/effective_area.py.",
        f"# calibrated: {calibrated}",
        "date,area_cm2",
        *(f"{date},{area_cm2(date):.5f}" for date in dates(calibrated)),
    ]
    out = Path(sys.argv[1]) if len(sys.argv) > 1 else DEFAULT_OUT
    out.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
