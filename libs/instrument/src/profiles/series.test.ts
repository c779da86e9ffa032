import { extract } from '../testing/frames';

test("a scan's profiles keep their places along the limb, and a sit-and-stare's have none", () => {
  const positionArcsec = (exposure: number) => -2 * (exposure % 3);
  const [{ positionsArcsec }] = extract({ positionArcsec, raster: { isScan: true } }).observation.series;
  expect(positionsArcsec).toEqual([0, 2, 4, 0, 2, 4].map((arcsec) => expect.closeTo(arcsec, 1)));
  const jitter = (exposure: number) => 0.1 * Math.sin(exposure);
  expect(extract({ positionArcsec: jitter }).observation.series[0]).not.toHaveProperty('positionsArcsec');
});
