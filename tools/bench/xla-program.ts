// Reads the optimised programs that XLA writes when XLA_FLAGS has --xla_dump_to.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sum } from '@spicule/numerics';

export interface XlaKernel {
  name: string;
  /** Its operands and its result, each counted once and whole. */
  movedBytes: number;
  /** One for each element that an instruction makes, and two for each term of a matrix product. */
  operations: number;
}

interface Instruction {
  name: string;
  opcode: string;
  shapes: { size: number; dimensions: number[]; bytes: number }[];
  operands: string[];
  text: string;
}

/** These only name a buffer, or say where an element is. */
const FREE = new Set(['parameter', 'constant', 'bitcast', 'tuple', 'get-tuple-element']);
const ADDRESSING = new Set([
  ...FREE,
  'broadcast',
  'reshape',
  'slice',
  'transpose',
  'concatenate',
  'copy',
  'pad',
]);

function instructionsOf(body: string): Map<string, Instruction> {
  const lines = [...body.matchAll(/^\s*(?:ROOT )?%([\w.-]+) = (\(.*?\)|\S+) ([\w-]+)\((.*?)\)(.*)$/gm)];
  return new Map(
    lines.map(([, name, type, opcode, operands, text]) => {
      const shapes = [...type.matchAll(/[a-z]+(\d*)\[([\d,]*)\]/g)].map(([, bits, list]) => {
        const dimensions = list ? list.split(',').map(Number) : [];
        const size = dimensions.reduce((a, b) => a * b, 1);
        return { size, dimensions, bytes: (size * Number(bits || 8)) / 8 };
      });
      return [
        name,
        {
          name,
          opcode,
          shapes,
          operands: [...operands.matchAll(/%([\w.-]+)/g)].map(([, operand]) => operand),
          text,
        },
      ];
    }),
  );
}

function kernelsOf(program: string): XlaKernel[] {
  const blocks = [...program.matchAll(/^(ENTRY )?%([\w.-]+) .*\{\n([^]*?)^\}/gm)];
  const computations = new Map(blocks.map(([, entry, name, body]) => [entry ?? name, instructionsOf(body)]));
  const operations = (instruction: Instruction, around: Map<string, Instruction>): number => {
    const called = computations.get(/(?:calls|to_apply)=%([\w.-]+)/.exec(instruction.text)?.[1] ?? '');
    const operands = instruction.operands.map((name) => (around.get(name) as Instruction).shapes[0]);
    if (instruction.opcode === 'while')
      throw new Error(`${instruction.name} is a loop, whose turns cannot be counted.`);
    if (called && ['fusion', 'call'].includes(instruction.opcode))
      return sum([...called.values()].map((part) => operations(part, called)));
    if (instruction.opcode === 'dot')
      return (
        2 *
        instruction.shapes[0].size *
        operands[0].dimensions[Number(/lhs_contracting_dims=\{(\d+)/.exec(instruction.text)?.[1])]
      );
    if (instruction.opcode === 'scatter') return operands[2].size;
    if (instruction.opcode.startsWith('reduce')) return operands[0].size;
    return ADDRESSING.has(instruction.opcode) ? 0 : instruction.shapes[0].size;
  };
  const entry = computations.get('ENTRY ') as Map<string, Instruction>;
  const bytesOf = (name: string): number =>
    sum((entry.get(name) as Instruction).shapes.map(({ bytes }) => bytes));
  return [...entry.values()]
    .filter(({ opcode }) => !FREE.has(opcode))
    .map((instruction) => ({
      name: instruction.name,
      movedBytes: sum([instruction.name, ...new Set(instruction.operands)].map(bytesOf)),
      operations: operations(instruction, entry),
    }));
}

/** In the order in which they were compiled. */
export function dumpedPrograms(folder: string): { text: string; kernels: XlaKernel[] }[] {
  return readdirSync(folder)
    .filter((name) => name.endsWith('after_optimizations.txt'))
    .sort()
    .map((name) => readFileSync(join(folder, name), 'utf8'))
    .map((text) => ({ text, kernels: kernelsOf(text) }));
}
