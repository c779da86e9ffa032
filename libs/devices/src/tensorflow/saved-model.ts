// A graph as the text of a SavedModel, whose one function XLA must compile. The binding can run no other function.
import type { DataType } from './binding';
import { elementwise, forXla, type Node, nodesOf, scalar, variable } from './graph';

/** Inside a compiled function, int32 stays on the device, so indices need no more. */
const TYPES: Record<DataType, string> = {
  float32: 'DT_FLOAT',
  int32: 'DT_INT32',
  int64: 'DT_INT32',
  uint32: 'DT_UINT32',
  bool: 'DT_BOOL',
};

/** The attributes that give the types of an op's inputs, in their order. Other ops have only T, of the last. */
const TYPE_ATTRIBUTES: Record<string, string[]> = {
  Cast: ['SrcT'],
  Reshape: ['T', 'Tshape'],
  Sum: ['T', 'Tidx'],
  Mean: ['T', 'Tidx'],
  Slice: ['T', 'Index'],
  Transpose: ['T', 'Tperm'],
  GatherV2: ['Tparams', 'Tindices', 'Taxis'],
  TopKV2: ['T'],
  Range: ['Tidx'],
  ConcatV2: [],
};

/** A function names a value by its op's output. The others call it y with one input, and z with two. */
const OUTPUTS: Record<string, string> = {
  Relu: 'activations',
  TopKV2: 'indices',
  Transpose: 'y',
  ...Object.fromEntries(
    'Const Identity Range Bitcast Reshape Sum Mean Slice ConcatV2 Pack GatherV2 SelectV2 BatchMatMulV2'
      .split(' ')
      .map((name) => [name, 'output']),
  ),
};

const attribute = (key: string, value: string): string => `attr { key: "${key}" value { ${value} } }`;
const typed = (key: string, dtype: DataType): string => attribute(key, `type: ${TYPES[dtype]}`);
const dimensions = (shape: number[]): string => shape.map((size) => `dim { size: ${size} }`).join(' ');
const bytes = (values: Iterable<number>): string =>
  `"${Array.from(values, (byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('')}"`;

/**
 * TensorFlow's own product lets a GPU round to TF32's ten bits, so XLA's is asked for by name, with the highest
 * precision. Both attributes are protocol buffers of xla_data.proto, in which a field starts with 8 × its number.
 */
function exactProduct({ inputs: [{ shape }], attributes }: Node): string[] {
  const [rows, columns] = [shape.length - 2, shape.length - 1];
  const contracted = [8, attributes.adj_x ? rows : columns, 16, attributes.adj_y ? columns : rows];
  const batches = shape.slice(0, rows).flatMap((_, axis) => [24, axis, 32, axis]);
  const HIGHEST = 2;
  return [
    ...['LhsT', 'RhsT', 'preferred_element_type'].map((key) => typed(key, 'float32')),
    attribute('dimension_numbers', `s: ${bytes([...contracted, ...batches])}`),
    attribute('precision_config', `s: ${bytes([8, HIGHEST, 8, HIGHEST])}`),
  ];
}

function definitionOf(node: Node): { op: string; attributes: string[] } {
  const { op, inputs, values = new Int32Array(), shape, dtype } = node;
  // Inputs come as the bits of int32, which the binding keeps on the host. Floats it would copy there and back.
  if (op === 'Input') return { op: 'Bitcast', attributes: [typed('T', 'int32'), typed('type', dtype)] };
  if (op === 'BatchMatMulV2') return { op: 'XlaDotV2', attributes: exactProduct(node) };
  if (op === 'Identity')
    return { op: 'XlaOptimizationBarrier', attributes: [attribute('T', `list { type: ${TYPES[dtype]} }`)] };
  if (op === 'Const') {
    const content = bytes(new Uint8Array(values.buffer));
    const tensor = `tensor { dtype: ${TYPES[dtype]} tensor_shape { ${dimensions(shape)} } tensor_content: ${content} }`;
    return { op, attributes: [typed('dtype', dtype), attribute('value', tensor)] };
  }
  const types = TYPE_ATTRIBUTES[op]?.map((key, i) => [key, inputs[i].dtype]) ?? [
    ['T', inputs[inputs.length - 1].dtype],
  ];
  const all: Node['attributes'] = { ...Object.fromEntries(types), ...node.attributes };
  const attributes = Object.entries(all).map(([key, value]) =>
    typeof value === 'string'
      ? typed(key, value)
      : attribute(key, `${typeof value === 'boolean' ? 'b' : 'i'}: ${value}`),
  );
  return { op, attributes };
}

export const feedName = (i: number): string => `input${i}`;
export const CALL = 'call';

const typeList = (nodes: Node[]): string =>
  `list { ${nodes.map(({ dtype }) => `type: ${TYPES[dtype]}`).join(' ')} }`;

/**
 * A function's text, and before it those of its loops.
 * @param given its arguments. Only feeds have to be converted.
 */
function functionOf(name: string, given: Node[], results: Node[], kind?: 'feeds'): string {
  const names = new Map(kind ? [] : given.map((node, i) => [node, feedName(i)]));
  const loops: string[] = [];
  const nameOf = (node: Node): string | undefined => names.get(forXla(node));
  // TensorFlow takes time over every node, even for a program that is on disk. So equal ones are written once.
  const written = new Map<string, number>();
  for (const node of new Set(results.flatMap((result) => nodesOf(result, forXla, [...names.keys()])))) {
    const { op, attributes } = node.loop
      ? loopDefinition(`${name}_${written.size}`, node, loops)
      : definitionOf(node);
    const operands = node.op === 'Input' ? [feedName(given.indexOf(node))] : node.inputs.map(nameOf);
    const text = `op: "${op}" ${operands.map((used) => `input: "${used}"`).join(' ')} ${attributes.join(' ')}`;
    if (!written.has(text)) written.set(text, written.size);
    const output = OUTPUTS[op === 'Bitcast' ? op : node.op] ?? (operands.length > 1 ? 'z' : 'y');
    names.set(node, `n${written.get(text)}:${node.loop ? 'output:2' : `${output}:0`}`);
  }
  const body = [...written].map(([text, i]) => `node_def { name: "n${i}" ${text} }`);
  const signature = [
    ...given.map(
      ({ dtype }, i) => `input_arg { name: "${feedName(i)}" type: ${TYPES[kind ? 'int32' : dtype]} }`,
    ),
    ...results.map(({ dtype }, i) => `output_arg { name: "result${i}" type: ${TYPES[dtype]} }`),
  ];
  const returns = results.map((result, i) => `ret { key: "result${i}" value: "${nameOf(result)}" }`);
  return [
    ...loops,
    `function { signature { name: "${name}" ${signature.join(' ')} }`,
    ...body,
    ...returns,
    '}',
  ].join('\n');
}

/** @param functions takes the loop's two */
function loopDefinition(
  name: string,
  { inputs, loop }: Node,
  functions: string[],
): ReturnType<typeof definitionOf> {
  const { turn, state, next } = loop as NonNullable<Node['loop']>;
  const [count, fixed] = [variable([]), inputs.slice(3).map(forXla)];
  const given = [turn, count, state, ...fixed];
  functions.push(
    functionOf(`${name}_cond`, given, [elementwise('Less', turn, count)]),
    functionOf(`${name}_body`, given, [elementwise('AddV2', turn, scalar(1)), count, next, ...fixed]),
  );
  const parts = ['cond', 'body'].map((part) => attribute(part, `func { name: "${name}_${part}" }`));
  return { op: 'StatelessWhile', attributes: [attribute('T', typeList(inputs)), ...parts] };
}

/** @param feeds the `Input`s of `root`, in the order in which they are fed */
export function savedModelOf(root: Node, feeds: Node[]): string {
  const each = (text: (name: string, shape: number[]) => string): string =>
    feeds.map(({ shape }, i) => text(feedName(i), shape)).join('\n');
  return `saved_model_schema_version: 1
    meta_graphs { meta_info_def { tags: "serve" } graph_def {
      ${each((name, shape) => `node { name: "${name}" op: "Placeholder" ${typed('dtype', 'int32')} ${attribute('shape', `shape { ${dimensions(shape)} }`)} }`)}
      node { name: "${CALL}" op: "PartitionedCall" ${each((name) => `input: "${name}"`)}
        ${attribute('Tin', `list { ${each(() => 'type: DT_INT32')} }`)} ${attribute('Tout', 'list { type: DT_FLOAT }')}
        ${attribute('f', 'func { name: "simulate" }')} ${attribute('_XlaMustCompile', 'b: true')} }
      library { ${functionOf('simulate', feeds, [root], 'feeds')} }
      versions { producer: 1700 } } }`;
}
