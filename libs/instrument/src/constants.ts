/** A raster keeps the pixels that lie wholly within this distance of the line centre. */
export const RASTER_HALF_RANGE_A = 1;
/** A table keeps those whose centres lie within this one. */
export const HALF_RANGE_A = 1.01;
/** Fewer spectral pixels than this do not describe a line. */
export const FEWEST_PIXELS = 8;
/** One unbinned pixel of the near-ultraviolet detector. */
export const DETECTOR_PIXEL_A = 0.02546;
/** One unbinned pixel along the slit. */
export const DETECTOR_PIXEL_ARCSEC = 0.16635;
export const RADIANS_PER_ARCSEC = Math.PI / 648_000;
/** Near the limb the wings on the disc have three times this, in erg s⁻¹ cm⁻² sr⁻¹ Å⁻¹. */
export const FAINTEST_DISC = 1e4;
