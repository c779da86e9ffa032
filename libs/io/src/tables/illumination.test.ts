import { inputError, scratchFiles } from '../testing/files';
import { parseIllumination, readIllumination } from './illumination';

const { save } = scratchFiles();
const truth = {
  wavelengthsA: [2794.352, 2795.552, 2796.202, 2796.352, 2796.502, 2798.352],
  mus: [0.1, 0.5, 1],
  intensities: [5e4, 3e4, 6e5, 9e4, 7e5, 5e4].map((level) => [level, level + 100.5, 2 * level]),
};

function text({ wavelength = (value: number) => value, factor = 1, name = 'wavelength_A', reverse = false }) {
  const order = <T>(items: T[]) => (reverse ? items.toReversed() : items);
  const rows = truth.wavelengthsA.map((value, i) => [
    wavelength(value),
    ...order(truth.intensities[i]).map((level) => level * factor),
  ]);
  return ['# A model, in erg/s/cm2/sr/A.', [name, ...order(truth.mus)], ...order(rows)].join('\n');
}

test.each([
  ['as it should be', text({})],
  ['with both axes descending', text({ reverse: true })],
  ['in nm', text({ wavelength: (value) => value / 10, name: 'wavelength_nm' })],
  ['as offsets', text({ wavelength: (value) => value - 2796.352 })],
  ['with named columns', text({}).replace('0.1,0.5,1', 'mu=0.1,mu_0.5,mu1')],
  [
    'from a German spreadsheet',
    `\ufeff${text({}).replaceAll(',', ';').replaceAll('.', ',').replaceAll('\n', '\r\n')}`,
  ],
  ['from numpy', text({ name: '# wavelength_A' }).replaceAll(',', ' ')],
])('reads a table %s', (_, content) => {
  expect(readIllumination(save('disc.csv', content))).toEqual(truth);
});

test('converts from air when the peaks lie there', () => {
  const onNote = jest.fn();
  const { wavelengthsA } = parseIllumination(
    text({ wavelength: (value) => value - 0.824 }),
    'disc.csv',
    onNote,
  );
  expect(onNote).toHaveBeenCalledWith(expect.stringMatching(/disc.csv.*in air/));
  expect(wavelengthsA[3]).toBeCloseTo(2796.352, 3);
});

test('takes a flat table as it is', () => {
  const flat = {
    wavelengthsA: [2790, 2800],
    mus: [0, 1],
    intensities: [
      [1e5, 1e5],
      [1e5, 1e5],
    ],
  };
  expect(parseIllumination('wavelength_A,0,1\n2790,1e5,1e5\n2800,1e5,1e5', 'disc.csv')).toEqual(flat);
});

test.each([
  [text({ factor: 2.6e-15 }), /look like DN, SI/],
  [text({ factor: 1e-2 }), /look like DN, SI/],
  [text({}).replace('0.1,0.5,1', '0,45,80'), /"45" is not a μ/],
  [text({}).replace('0.1,0.5,1', '0.5,0.5,1'), /one μ twice/],
  [text({}).replace('30000', '-3'), /line 4, column 2: the intensity is negative/],
  [text({}).replace('30000', 'NaN'), /line 4, column 2 has no finite value/],
  [text({}).replace('2795.552', '2794.352'), /comes twice/],
  [text({ wavelength: (value) => value + 7 }), /does not include Mg II k/],
])('names the cause of fault %#', (content, message) => {
  expect(() => parseIllumination(content, 'disc.csv')).toThrow(inputError(message));
});
