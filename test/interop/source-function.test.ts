import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readIllumination, readNumericTable } from '@spicule/io';
import { defaultIllumination, quadrature, REST_WAVELENGTH_A } from '@spicule/model';
import { interpolate, mean } from '@spicule/numerics';
import { ROOT, scratchFolder, trainSurrogate } from '../support/cli';
import { describeWith, describeWithOutsideData, OUTSIDE_DATA, python, THOROUGH } from './peers';

const folder = scratchFolder();
const RH_TABLE = join(OUTSIDE_DATA, 'falc-mgk-rh.csv');
const JBAR_REFERENCE = join(OUTSIDE_DATA, 'jbar-reference.csv');

const referencePoints = () => Float32Array.from(readNumericTable(JBAR_REFERENCE, 4).rows.flat());
const referenceValues = () => readNumericTable(JBAR_REFERENCE).rows.map((row) => row[4]);

function relativeErrors(values, expected) {
  const errors = Array.from(values, (value, i) => Math.abs(value / expected[i] - 1));
  expect(errors).toHaveLength(expected.length);
  return { rms: Math.sqrt(mean(errors.map((error) => error ** 2))), worst: Math.max(...errors) };
}

/** The default table on another table's wavelengths. */
function falcOn(wavelengthsA) {
  const falc = defaultIllumination();
  const spectra = falc.mus.map((_, m) => falc.intensities.map((row) => row[m]));
  return wavelengthsA.map((at) => spectra.map((spectrum) => interpolate(falc.wavelengthsA, spectrum, at)));
}

describeWithOutsideData('J̄ against the reference values', () => {
  test('the quadrature is within 0.5% rms', () => {
    const values = quadrature(readIllumination(RH_TABLE))(referencePoints());
    expect(relativeErrors(values, referenceValues()).rms).toBeLessThan(0.005);
  });

  test('a surrogate from the default training is within 1% rms and 5% at worst', () => {
    expect(trainSurrogate('train', '--out', folder, '--illumination', RH_TABLE).status).toBe(0);
    const lines = trainSurrogate('predict', JBAR_REFERENCE, '--model', folder).stdout.trim().split('\n');
    const values = lines.slice(1).map((line) => Number(line.split(',')[4]));
    const { rms, worst } = relativeErrors(values, referenceValues());
    expect(rms).toBeLessThan(0.01);
    expect(worst).toBeLessThan(0.05);
  });
});

describeWithOutsideData('our FAL-C table against the one from RH', () => {
  // The cores of the 3p–3d lines at 2798.75 and 2798.82 Å: see docs/source-function.md.
  const inTriplet = (wavelengthA) => Math.abs(wavelengthA - 2798.8) < 0.2;

  test('they agree within 10% at every μ and wavelength, outside the triplet', () => {
    const rh = readIllumination(RH_TABLE);
    const outside = (rows) => rows.filter((_, i) => !inTriplet(rh.wavelengthsA[i])).flat();
    expect(defaultIllumination().mus).toEqual(rh.mus);
    expect(relativeErrors(outside(falcOn(rh.wavelengthsA)), outside(rh.intensities)).worst).toBeLessThan(0.1);
  });

  test('they agree within 3% in the integral over the k line', () => {
    const grid = Array.from({ length: 1001 }, (_, i) => REST_WAVELENGTH_A - 1 + i / 500);
    const integrals = ({ wavelengthsA, mus, intensities }) =>
      mus.map((_, m) => {
        const spectrum = intensities.map((row) => row[m]);
        return mean(grid.map((at) => interpolate(wavelengthsA, spectrum, at)));
      });
    const { worst } = relativeErrors(integrals(defaultIllumination()), integrals(readIllumination(RH_TABLE)));
    expect(worst).toBeLessThan(0.03);
  });

  test('the difference in the triplet moves J̄ by less than 0.5%', () => {
    const rh = readIllumination(RH_TABLE);
    const ours = falcOn(rh.wavelengthsA);
    const intensities = rh.intensities.map((row, i) => (inTriplet(rh.wavelengthsA[i]) ? ours[i] : row));
    // The added point is the worst case: fast, level and wide.
    const points = Float32Array.of(...referencePoints(), 0, 200, 0, 1);
    const { worst } = relativeErrors(quadrature({ ...rh, intensities })(points), quadrature(rh)(points));
    expect(worst).toBeLessThan(0.005);
  });
});

describeWith(['python'], 'the FAL-C generator', () => {
  // It takes minutes, and only a change of the generator or of Lightweaver can fail it.
  (THOROUGH ? test : test.skip)('gives the shipped tables again', () => {
    python(join(ROOT, 'tools/generators/falc.py'), '--out', folder);
    const [k, h] = ['k', 'h'].map((line) => readFileSync(join(folder, `falc-mg${line}.csv`), 'utf8'));
    const path = join(folder, 'falc.csv');
    writeFileSync(path, k + h.slice(h.search(/^\d/m)));
    const [fresh, shipped] = [readIllumination(path), defaultIllumination(['k', 'h'])];
    expect(fresh.wavelengthsA).toEqual(shipped.wavelengthsA);
    // Another CPU may stop the iteration a step earlier or later.
    expect(relativeErrors(fresh.intensities.flat(), shipped.intensities.flat()).worst).toBeLessThan(0.002);
    expect(readFileSync(path, 'utf8')).toMatch(/^# .*FAL-C/);
  });
});
