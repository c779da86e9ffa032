import { DEFAULT_HEIGHTS, heightsInMm } from '@spicule/instrument';
import { heightsToSimulateMm, parseHeightChoice, parseHeights } from './heights';
import { inputError } from './testing/files';

test("the default heights are the paper's", () => {
  expect(heightsInMm(DEFAULT_HEIGHTS)).toEqual([3.3, 4.73, 6.17, 7.67, 9.11]);
});

test('reads arcsec and Mm, and sorts them', () => {
  expect(heightsInMm(parseHeights('6.6, 4.6'))).toEqual([3.3, 4.73]);
  expect(heightsInMm(parseHeights('3.456Mm,8.6",5 mm'))).toEqual([3.456, 5, 6.17]);
});

test.each(['', '4.6,', '-1', '0', '1e9', '4km', '3.3,4.73Mm', '4.6,4.6', '4,6;8,5'])('refuses %j', (text) => {
  expect(() => parseHeights(text)).toThrow(inputError(/height/));
});

test('reads a range, which a simulation fills with pixels', () => {
  expect(parseHeightChoice('3Mm : 13"')).toEqual({
    from: { value: 3, unit: 'Mm' },
    to: { value: 13, unit: 'arcsec' },
  });
  expect(heightsToSimulateMm('3Mm:3.3Mm')).toEqual([3, 3.119, 3.239]);
  expect(() => heightsToSimulateMm('all')).toThrow(inputError(/only an observation/));
});

test.each(['3:', ':13', '3:5:7', '3:5,7', '3:9Mm', '4:4'])('refuses the range %j', (text) => {
  expect(() => parseHeightChoice(text)).toThrow(inputError(/height/));
});
