// Writes a population's formulas as WGSL, into the shader that lists its hits.
import type { Shader } from '@spicule/devices';
import { type Arithmetic, evaluate, perSpicule, type Real } from '@spicule/formula';
import { range } from '@spicule/numerics';
import type { Program } from '../scene/program';
import { type HitLayout, hitsShader } from './shaders';

export interface HitShader extends Shader {
  /** The scene's values and tables that it reads, in the order in which it expects their places. */
  reads: string[];
}

/** Each operation appends a statement, and gives the name of its result. The functions are in arithmetic.wgsl. */
function wgslArithmetic(statements: string[], reads: string[]): Arithmetic<string> {
  let count = 0;
  const define = (expression: string): string => {
    statements.push(`let r${count} = ${expression};`);
    return `r${count++}`;
  };
  const placeOf = (name: string): string =>
    `tableStart(row, ${reads.includes(name) ? reads.indexOf(name) : reads.push(name) - 1})`;
  const infix = (sign: string) => (a: string, b: string) => define(`${a} ${sign} ${b}`);
  const call =
    (name: string) =>
    (...operands: string[]) =>
      define(`${name}(${operands.join(', ')})`);
  return {
    constant: (value) => define(`f32(${value.toExponential()})`),
    value: (name) => define(`tables[${placeOf(name)}]`),
    random: (stream) => define(`unit(bits${stream >> 2}[${stream & 3}])`),
    index: () => define('f32(index)'),
    age: () => 'living.y',
    ray: () => 'rayMm',
    lookup: (row, table, fields, field) =>
      define(`tables[${placeOf(table)} + u32(${row}) * ${fields} + ${field}]`),
    add: infix('+'),
    subtract: infix('-'),
    multiply: infix('*'),
    divide: infix('/'),
    min: call('min'),
    max: call('max'),
    ifLess: (a, b, then, otherwise) => define(`select(${otherwise}, ${then}, ${a} < ${b})`),
    abs: call('abs'),
    floor: call('floor'),
    sqrt: call('sqrt'),
    exp: call('finiteExp'),
    log: call('log'),
    sin: call('sine'),
    erf: call('erf'),
  };
}

function write(program: Program, layout: HitLayout): HitShader {
  const [statements, reads]: string[][] = [[], []];
  const arithmetic = wgslArithmetic(statements, reads);
  const known = new Map<Real, string>();
  const named = (formulas: Real[]): string[] => evaluate(formulas, arithmetic, known);
  const { depth, covering, yMm, awayKms, widthA, topMm } = program;
  const sources = [...program.sources, ...program.reversals];
  const others = [yMm, awayKms, widthA, covering];

  statements.push(
    program.evolves
      ? 'let living = numberAndAge(jobPlace, index); let spicule = vec2u(u32(living.x), 0u);'
      : 'let spicule = vec2u(index, job.forest);',
    ...range(Math.ceil(program.streams / 4)).map((k) => `let bits${k} = spiculeBits(row, spicule, ${k});`),
  );
  const [top] = named([topMm, ...perSpicule([depth, ...others, ...sources])]);
  statements.push(
    `for (var ray = 0u; ray < view.rays && view.risesMm[ray] < ${top}; ray++) {`,
    'let rayMm = view.risesMm[ray];',
  );
  const [hitDepth] = named([depth]);
  statements.push(`if (${hitDepth} <= 0.0) { continue; }`);
  const hit = [hitDepth, ...named(others), `array(${named(sources).join(', ')})`];
  statements.push(`listHit(job, ray, ${hit.join(', ')});`, '}');
  const code = [
    'fn listHits(jobPlace: u32, row: u32, index: u32) {',
    'let job = jobs[jobPlace];',
    'let view = &views[job.view];',
    ...statements,
    '}',
  ];
  return { ...hitsShader(layout, code.join('\n'), program.evolves), reads };
}

/** A program has its own number of lines. */
const written = [new Map<Program, HitShader>(), new Map<Program, HitShader>()];

export function hitShaderOf(program: Program, layout: HitLayout): HitShader {
  const shaders = written[Number(layout.variedProfiles)];
  const shader = shaders.get(program) ?? write(program, layout);
  shaders.set(program, shader);
  return shader;
}
