"""Tabulate the gas of a spicule against temperature and pressure, with Promweaver.

Each point is an isothermal, isobaric slab that stands above FAL-C, with hydrogen and Mg II out of LTE.
The whole table takes about ten minutes.

Usage: python tools/generators/gas.py [--out FILE] [--points KELVIN,DYN_CM2 ...]
"""

import argparse
from dataclasses import astuple, dataclass
from importlib.metadata import version
from pathlib import Path

import lightweaver as lw
import numpy as np
import promweaver as pw
from lightweaver import rh_atoms
from lightweaver.atomic_model import AtomicModel
from scipy.special import erfcx

DEFAULT_FILE = Path(__file__).parents[2] / "libs/model/data/gas.csv"
# libs/model/src/lighting/gas.ts interpolates on even steps in the logarithms.
TEMPERATURES_K = np.geomspace(6000, 20000, 11)
PRESSURES_DYN_CM2 = np.geomspace(0.5 / 3.5**5, 0.5, 6)
THICKNESS_M = 500e3
TURBULENCE_M_S = 10e3
ALTITUDE_M = 5e6
HALF_DEPTHS = 20
RAYS = 3
MUS = np.array([0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0])
# In Lightweaver's Mg II, k joins the ground level to this one.
K_UPPER_LEVEL = 2
TOLERANCE = 1e-3
MAX_ITERATIONS = 400


@dataclass
class Gas:
    """Means over the slab. The names head the table's columns."""

    temperature_K: float
    pressure_dyn_cm2: float
    opacity_width_A_per_Mm: float
    epsilon: float
    electron_density_cm3: float
    mass_density_g_cm3: float


def atoms(*names: str) -> list[AtomicModel]:
    return [getattr(rh_atoms, f"{name}_atom")() for name in ("H_6", "MgII", "He", *names)]


def disc_light() -> pw.PromBcProvider:
    background = atoms("C", "N", "O", "Na", "Al", "Si", "S", "CaII", "Fe")
    context = pw.compute_falc_bc_ctx(["H", "Mg"], background, prd=True, quiet=True)
    return pw.TabulatedPromBcProvider(**pw.tabulate_bc(context, mu_grid=MUS))


def relax(slab: pw.IsoPromModel) -> None:
    """Promweaver's own loop renews the line profiles at every step, which triples its time."""
    context, atmosphere, populations = slab.ctx, slab.atmos, slab.eq_pops
    for step in range(MAX_ITERATIONS):
        radiation = context.formal_sol_gamma_matrices()
        if step < 3:
            continue
        levels = context.stat_equil()
        if step > 15:
            context.prd_redistribute(maxIter=3, tol=1e-2)
        if step > 25 and levels.dPopsMax < TOLERANCE and radiation.dJMax < 5 * TOLERANCE:
            return
        # Ionisation has changed the number of particles, and the pressure must stay.
        particles = lw.DefaultAtomicAbundance.totalAbundance * atmosphere.nHTot + atmosphere.ne
        squeeze = slab.pressure / (lw.KBoltzmann * slab.temperature * particles)
        for density in (atmosphere.ne, atmosphere.nHTot, populations["H"], populations["Mg"]):
            density *= squeeze
        populations.update_lte_atoms_Hmin_pops(atmosphere, updateTotals=True, quiet=True)
        if step % 40 == 15:
            context.update_deps(vlos=False)
    raise RuntimeError(f"The slab at {slab.temperature:.0f} K did not converge in {MAX_ITERATIONS} steps.")


def gas_at(kelvin: float, dyn_cm2: float, disc: pw.PromBcProvider) -> Gas:
    slab = pw.IsoPromModel(
        "prominence",
        kelvin,
        dyn_cm2 / 10,
        THICKNESS_M,
        TURBULENCE_M_S,
        ALTITUDE_M,
        ["H", "Mg"],
        atomic_models=atoms(),
        prd=True,
        bc_provider=disc,
        Nhalf_points=HALF_DEPTHS,
        Nrays=RAYS,
    )
    # Promweaver's grid crowds more points at the faces than so few can spare.
    half = np.linspace(0, 1, HALF_DEPTHS + 1) ** 5 / 2
    depths = np.concatenate([half, 1 - half[-2::-1]])
    slab.atmos.z[:] = THICKNESS_M * (1 - depths)
    relax(slab)

    magnesium = next(atom for atom in slab.ctx.activeAtoms if atom.element.name == "Mg")
    lines = magnesium.atomicModel.lines
    index = next(i for i, line in enumerate(lines) if (line.i, line.j) == (0, K_UPPER_LEVEL))
    line, levels = lines[index], np.asarray(magnesium.n)
    absorbers = levels[0] - levels[K_UPPER_LEVEL] * line.iLevel.g / line.jLevel.g
    voigt_centre = erfcx(np.asarray(magnesium.trans[index].aDamp))
    # χ = hc B n H(a, 0) / (4π √π v), and Δλ = λ v / c, so the Doppler speed v cancels in their product.
    per_m_times_m_s = lw.HC / (4 * np.pi**1.5) * line.Bij * absorbers * voigt_centre
    stimulated = np.exp(-lw.HC / (line.lambda0 * 1e-9 * lw.KBoltzmann * kelvin))
    collisions = np.asarray(magnesium.C)[0, K_UPPER_LEVEL] * (1 - stimulated)
    profiles = [
        per_m_times_m_s * 1e6 * line.lambda0 * 10 / lw.CLight,
        collisions / (collisions + line.Aji),
        slab.atmos.ne / 1e6,
        slab.atmos.nHTot * lw.DefaultAtomicAbundance.massPerH * lw.Amu / 1e3,
    ]
    return Gas(kelvin, dyn_cm2, *(float(np.trapezoid(profile, depths)) for profile in profiles))


def format_table(points: list[Gas]) -> str:
    lines = [
        f"# Means over a slab of {THICKNESS_M / 1e3:g} km with a turbulence of {TURBULENCE_M_S / 1e3:g} km/s,"
        f" {ALTITUDE_M / 1e6:g} Mm above FAL-C. The opacity and epsilon are those of Mg II k.",
        f"# Written by tools/generators/gas.py with Promweaver {version('promweaver')}"
        f" and Lightweaver {version('lightweaver')} (Osborne and Milic 2021).",
        ",".join(Gas.__annotations__),
        *(",".join(f"{value:.5g}" for value in astuple(gas)) for gas in points),
    ]
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=DEFAULT_FILE)
    parser.add_argument("--points", nargs="+", metavar="KELVIN,DYN_CM2", help="in place of the whole grid")
    arguments = parser.parse_args()
    grid = [(kelvin, dyn_cm2) for kelvin in TEMPERATURES_K for dyn_cm2 in PRESSURES_DYN_CM2]
    wanted = [tuple(map(float, text.split(","))) for text in arguments.points or []] or grid
    disc = disc_light()
    points = []
    for kelvin, dyn_cm2 in wanted:
        points.append(gas_at(kelvin, dyn_cm2, disc))
        print(points[-1], flush=True)
    arguments.out.write_text(format_table(points), encoding="utf-8")


if __name__ == "__main__":
    main()
