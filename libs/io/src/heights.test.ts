import { DEFAULT_HEIGHTS, heightsInMm } from '@spicule/instrument';
import { parseHeights } from './heights';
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
