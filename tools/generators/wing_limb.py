"""Compute how far above the visible limb the wings of Mg II k fall: WING_LIMB in limb.ts.

Usage: python tools/generators/wing_limb.py

Lightweaver's plane-parallel FAL-C gives the opacity and the source function at each height. They are
wrapped around a sphere, and the transfer equation is integrated along rays that graze it.
"""

import numpy as np
from falc import LINE_CENTRES_A, Array, solve_atmosphere

SOLAR_RADIUS_MM = 695.7
VISIBLE_A = 5000.0
OFFSETS_A = np.array([1.1, 1.3, 1.5, 1.7, 2.0, 2.3])
HEIGHTS_MM = np.arange(-1, 2.1, 0.005)
PATH_MM = np.linspace(-60, 60, 6001)
# The edge is measured against the disc this far inside it, as the reader of rasters does.
SHOULDER_MM = (0.43, 1.15)


def atmosphere_at(wavelengths_a: Array) -> tuple[Array, Array, Array]:
    """Heights in Mm above τ₅₀₀ = 1, and by wavelength and height the opacity per Mm and source function."""
    context = solve_atmosphere()
    _, rays = context.compute_rays(wavelengths_a / 10, [1.0], returnCtx=True)
    rays.depthData.fill = True
    scattered = np.array(rays.background.sca) * np.array(rays.spect.J)
    rays.formal_sol_gamma_matrices(lambdaIterate=False)
    opacity, emission = (np.array(values)[:, 0, 1] for values in (rays.depthData.chi, rays.depthData.eta))
    heights_mm = np.array(context.atmos.z) / 1e6
    return heights_mm[::-1], 1e6 * opacity[:, ::-1], ((emission + scattered) / opacity)[:, ::-1]


def along_ray(height_mm: float, heights_mm: Array, opacity: Array, source: Array) -> tuple[float, float]:
    """The intensity and the optical depth of the ray that comes nearest to the Sun at a height."""
    on_path = np.hypot(SOLAR_RADIUS_MM + height_mm, PATH_MM) - SOLAR_RADIUS_MM
    depths = np.exp(np.interp(on_path, heights_mm, np.log(opacity), right=-np.inf)) * (
        PATH_MM[1] - PATH_MM[0]
    )
    in_front = np.cumsum(depths) - depths
    intensity = np.sum(np.interp(on_path, heights_mm, source) * -np.expm1(-depths) * np.exp(-in_front))
    return float(intensity), float(depths.sum())


def edges_mm(heights_mm: Array, opacity: Array, source: Array) -> tuple[float, float, float]:
    """The heights of a depth of 1, of the steepest fall, and of a sharp edge with the same light."""
    grid = HEIGHTS_MM
    intensity, depth = np.array([along_ray(height, heights_mm, opacity, source) for height in grid]).T
    opaque = np.interp(0, -np.log(depth + 1e-30), grid)
    steepest = grid[np.argmin(np.gradient(intensity))]
    shoulder = intensity[(grid < steepest - SHOULDER_MM[0]) & (grid > steepest - SHOULDER_MM[1])].mean()
    fall = grid >= steepest - SHOULDER_MM[0]
    return opaque, steepest, grid[fall][0] + np.trapezoid(intensity[fall], grid[fall]) / shoulder


def main() -> None:
    offsets_a = np.concatenate([-OFFSETS_A[::-1], OFFSETS_A])
    heights_mm, opacity, source = atmosphere_at(np.append(LINE_CENTRES_A["k"] + offsets_a, VISIBLE_A))
    edges = np.array([edges_mm(heights_mm, *each) for each in zip(opacity, source, strict=True)])
    print("Mm above tau_500 = 1:  depth of 1, steepest fall, equal light")
    for name, row in zip([*(f"{offset:+.1f} A" for offset in offsets_a), "visible"], edges, strict=True):
        print(f"{name:>20}   {row[0]:10.3f}  {row[1]:13.3f}  {row[2]:11.3f}")
    for column, name in enumerate(["depth of 1", "steepest fall", "equal light"]):
        slope, height = np.polyfit(np.log(abs(offsets_a) / 1.7), edges[:-1, column] - edges[-1, 1], 1)
        print(f"By {name}: {height:.2f} {slope:+.2f} ln(offset / 1.7 A) Mm above the visible limb")


if __name__ == "__main__":
    main()
