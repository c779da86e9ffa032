// Needs no peer, but is too slow for `npm test`.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { defaultIllumination, quadrature } from '@spicule/model';
import { scratchFolder, trainSurrogate } from '../support/cli';

const folder = scratchFolder();
const HEADER = 'height_Mm,speed_kms,cosine,width_A';

function file(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const points = file('points.csv', `# a comment\n${HEADER},note\n2,30,0.5,0.037,low\n60,200,1,0.005,edge\n`);
const lines = ({ stdout }) => stdout.trim().split('\n');
const jbars = (result) =>
  lines(result)
    .slice(1)
    .map((line) => Number(line.split(',')[4]));

test('predict prints the points with the J̄ of the shipped network, on either back end', () => {
  const exact = quadrature(defaultIllumination())(Float32Array.of(2, 30, 0.5, 0.037, 60, 200, 1, 0.005));
  const [fused, plain] = ['auto', 'cpu'].map((name) => trainSurrogate('predict', points, '--backend', name));
  expect(lines(fused)).toEqual([
    `${HEADER},jbar`,
    expect.stringMatching(/^2,30,0.5,0.037,[\d.]+$/),
    expect.stringMatching(/^60,200,1,0.005,[\d.]+$/),
  ]);
  jbars(fused).forEach((value, row) => {
    expect(Math.abs(value / exact[row] - 1)).toBeLessThan(0.05);
    expect(value / jbars(plain)[row]).toBeCloseTo(1, 4);
  });
});

test.each([
  [`${HEADER}\n2,30,0.5,37\n`, 'line 2: width_A is 37'],
  ['height_arcsec,speed_kms,cosine,width_A\n2,30,0.5,0.1\n', 'height_arcsec, where height_Mm belongs'],
])('predict refuses %j', (text, message) => {
  const { status, stdout, stderr } = trainSurrogate('predict', file('wrong.csv', text));
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toContain(message);
});

test('train writes a model that predict reads, warns if it is poor, and replaces it only when asked', () => {
  const out = join(folder, 'new/model');
  const train = (...more) => trainSurrogate('train', '--out', out, '--steps', 5, '--seed', 7, ...more);
  const stored = () => readFileSync(join(out, 'surrogate.json'), 'utf8');

  const first = train();
  expect(first.status).toBe(0);
  expect(first.stdout).toMatch(/held-out points: [\d.]+% rms/);
  expect(first.stderr).toMatch(/Training the network[^]*warning: .* --steps/);
  const model = stored();
  expect(jbars(trainSurrogate('predict', points, '--model', out)).map((x) => x > 0)).toEqual([true, true]);

  writeFileSync(join(out, 'surrogate.json'), 'precious');
  expect(train()).toMatchObject({ status: 2, stderr: expect.stringContaining('--force') });
  expect(stored()).toBe('precious');
  expect(train('--force').status).toBe(0);
  expect(stored()).toBe(model);
});

test('train refuses an output folder that is a file, before it trains', () => {
  const { status, stderr } = trainSurrogate('train', '--out', points);
  expect(status).toBe(2);
  expect(stderr).toMatch(/^error: Cannot write to the folder/);
});
