"""Compute the default illumination: the Mg II k and h intensities that leave the FAL-C atmosphere.

Usage: python tools/generators/falc.py [--out FOLDER]
"""

import argparse
from importlib.metadata import version
from pathlib import Path

import lightweaver as lw
import numpy as np
from lightweaver import rh_atoms
from lightweaver.atomic_model import AtomicModel, LinearCoreExpWings
from lightweaver.fal import Falc82
from numpy.typing import NDArray

Array = NDArray[np.float64]

DEFAULT_FOLDER = Path(__file__).parents[2] / "libs/model/data"
LINE_CENTRES_A = {"k": 2796.352, "h": 2803.531}
SPEED_OF_LIGHT_A_S = 2.99792458e18
ERG_CM2_PER_JOULE_M2 = 1e3
MUS = np.array([0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0])
# (distance from the centre up to which a step holds, step), in Å: finest across the k2 peaks.
STEPS_A = [(0.1, 0.01), (0.25, 0.005), (0.4, 0.01), (0.7, 0.025), (3.2, 0.1)]
# Two lines of the 3p–3d triplet lie in the red wing of k, and their cores are narrow.
SUBORDINATE_LINES_A = np.linspace(2798.55, 2799.05, 26)
LEVELS_3D = (4, 5)
RAYS = 5
MAX_ITERATIONS = 1000


def wavelength_grid_a(centre_a: float) -> Array:
    """Vacuum wavelengths, fine enough for linear interpolation."""
    offsets = [0.0]
    for limit, step in STEPS_A:
        offsets.extend(np.linspace(offsets[-1], limit, round((limit - offsets[-1]) / step) + 1)[1:])
    grid = centre_a + np.concatenate([np.negative(offsets), offsets])
    outside = (grid < SUBORDINATE_LINES_A[0] - 0.01) | (grid > SUBORDINATE_LINES_A[-1] + 0.01)
    subordinate = SUBORDINATE_LINES_A[(grid.min() < SUBORDINATE_LINES_A) & (grid.max() > SUBORDINATE_LINES_A)]
    return np.unique(np.round(np.concatenate([grid[outside], subordinate]), 3))


def magnesium() -> AtomicModel:
    """Lightweaver's Mg II. Its own 20 wavelengths a line leave the 3p–3d triplet up to 19% too dark."""
    atom = rh_atoms.MgII_atom()
    for line in atom.lines:
        if line.j in LEVELS_3D:
            line.quadrature = LinearCoreExpWings(qCore=8, qWing=1000, Nlambda=120)
            line.quadrature.setup(line)
    return atom


def solve_atmosphere() -> lw.Context:
    """Bring H and Mg II to statistical equilibrium. The other atoms give background opacity, in LTE."""
    atmosphere = Falc82()
    atmosphere.quadrature(RAYS)
    names = ["H_6", "He", "C", "N", "O", "Na", "Al", "Si", "S", "CaII", "Fe"]
    atoms = lw.RadiativeSet([magnesium(), *(getattr(rh_atoms, f"{name}_atom")() for name in names)])
    atoms.set_active("H", "Mg")
    context = lw.Context(atmosphere, atoms.compute_wavelength_grid(), atoms.compute_eq_pops(atmosphere))
    iterations = lw.iterate_ctx_se(
        context, prd=True, JTol=1e-3, popsTol=2e-4, NmaxIter=MAX_ITERATIONS, quiet=True
    )
    if iterations >= MAX_ITERATIONS - 1:
        raise RuntimeError(f"The populations did not converge in {MAX_ITERATIONS} iterations.")
    return context


def emergent_intensity(context: lw.Context, wavelengths_a: Array) -> Array:
    """[wavelength, μ] in erg s⁻¹ cm⁻² sr⁻¹ Å⁻¹. Lightweaver works in nm, and in SI units per Hz."""
    per_hz = np.asarray(context.compute_rays(wavelengths_a / 10, MUS), dtype=np.float64)
    return per_hz * ERG_CM2_PER_JOULE_M2 * SPEED_OF_LIGHT_A_S / wavelengths_a[:, np.newaxis] ** 2


def format_table(line: str, wavelengths_a: Array, intensities: Array) -> str:
    lines = [
        f"# Mg II {line} intensity from the FAL-C atmosphere (Fontenla, Avrett and Loeser 1993).",
        "# erg s^-1 cm^-2 sr^-1 A^-1; vacuum wavelengths; one column for each mu.",
        f"# Written by tools/generators/falc.py with Lightweaver {version('lightweaver')}"
        " (Osborne and Milic 2021).",
        f"# Plane-parallel, 82 depths, {RAYS} rays; 6-level H and 11-level Mg II out of LTE;"
        " angle-averaged partial redistribution.",
        ",".join(["wavelength_A", *(f"{mu:g}" for mu in MUS)]),
    ]
    for wavelength, row in zip(wavelengths_a, intensities, strict=True):
        lines.append(",".join([f"{wavelength:.3f}", *(f"{value:.0f}" for value in row)]))
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=DEFAULT_FOLDER, help="the folder for the two tables")
    out: Path = parser.parse_args().out
    context = solve_atmosphere()
    for line, centre_a in LINE_CENTRES_A.items():
        wavelengths_a = wavelength_grid_a(centre_a)
        table = format_table(line, wavelengths_a, emergent_intensity(context, wavelengths_a))
        (out / f"falc-mg{line}.csv").write_text(table, encoding="utf-8")


if __name__ == "__main__":
    main()
