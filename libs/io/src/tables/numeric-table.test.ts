import { inputError, scratchFiles } from '../testing/files';
import { readNumericTable } from './numeric-table';

const { folder, save } = scratchFiles();
const read = (content: string, columns?: number) => readNumericTable(save('points.csv', content), columns);

test.each([
  '# Points.\nheight,speed\n1.5,-20\n3,4e-1\n',
  'Two points\r\n\r\nheight;speed\r\n1,5;-20\r\n3;0,4\r\n',
  '# height speed\n 1.5D+00  -2.0D+01\n 3.0D+00   4.0-001',
  ',height,speed\n0,1.5,-20\n1,3,.4',
])('reads %j', (content) => {
  expect(read(content)).toMatchObject({
    header: ['height', 'speed'],
    rows: [
      [1.5, -20],
      [3, 0.4],
    ],
  });
});

test('leaves alone the columns beyond those asked for', () => {
  expect(read('a,b,c\n1,2,\n3,4,far', 2)).toEqual({
    header: ['a', 'b'],
    rows: [
      [1, 2],
      [3, 4],
    ],
    lines: [2, 3],
  });
});

test('names the cause of a fault', () => {
  expect(() => read('a,b\n1,2', 4)).toThrow(inputError(/has 2 columns/));
  expect(() => read('a,b\n1,2\n3,')).toThrow(inputError(/line 3, column 2 has no finite value/));
  expect(() => read('a,b,c\nx,1,2\n3,4,5')).toThrow(inputError(/line 2 mixes words and numbers/));
  expect(() => readNumericTable(folder)).toThrow(inputError(/it is a folder/));
});
