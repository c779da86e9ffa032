// A graph as the text of a SavedModel, whose one function XLA must compile. The binding can run no other function.
import type { DataType } from './binding';
import { forXla, type Node } from './graph';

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
  Cumsum: ['T', 'Tidx'],
  Slice: ['T', 'Index'],
  Transpose: ['T', 'Tperm'],
  GatherV2: ['Tparams', 'Tindices', 'Taxis'],
  UnsortedSegmentSum: ['T', 'Tindices', 'Tnumsegments'],
  Fill: ['index_type', 'T'],
  Range: ['Tidx'],
  ConcatV2: [],
};

/** A function names a value by its op's output. The others call it y with one input, and z with two. */
const OUTPUTS: Record<string, string> = {
  Relu: 'activations',
  Cumsum: 'out',
  Transpose: 'y',
  ...Object.fromEntries(
    'Const Identity Fill Range XlaScatter Bitcast Reshape Sum Mean Slice ConcatV2 Pack GatherV2 UnsortedSegmentSum SelectV2 BatchMatMulV2'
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

/** Adds each row of the updates [run][value] to the operand, from that row's index [run][1] on. */
const SCATTER_RUNS = [
  typed('T', 'float32'),
  typed('Tindices', 'int32'),
  attribute('update_computation', 'func { name: "add" }'),
  attribute('dimension_numbers', `s: ${bytes([8, 1, 24, 0, 32, 1])}`),
  attribute('indices_are_sorted', 'b: false'),
];
const ADD = `function {
  signature { name: "add" input_arg { name: "a" type: DT_FLOAT } input_arg { name: "b" type: DT_FLOAT }
    output_arg { name: "sum" type: DT_FLOAT } }
  node_def { name: "n" op: "AddV2" input: "a" input: "b" ${typed('T', 'float32')} }
  ret { key: "sum" value: "n:z:0" } }`;

function definitionOf(node: Node): { op: string; attributes: string[] } {
  const { op, inputs, values = new Int32Array(), shape, dtype } = node;
  // Inputs come as the bits of int32, which the binding keeps on the host. Floats it would copy there and back.
  if (op === 'Input') return { op: 'Bitcast', attributes: [typed('T', 'int32'), typed('type', dtype)] };
  if (op === 'BatchMatMulV2') return { op: 'XlaDotV2', attributes: exactProduct(node) };
  if (op === 'XlaScatter') return { op, attributes: SCATTER_RUNS };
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

/** @param nodes inputs first, and the result last. Its `Input`s are fed in their order. */
export function savedModelOf(nodes: Node[]): string {
  const feeds = nodes.filter(({ op }) => op === 'Input');
  const names = new Map<Node, string>();
  const body = nodes.map((node, i) => {
    const { op, attributes } = definitionOf(node);
    const operands =
      node.op === 'Input'
        ? [feedName(feeds.indexOf(node))]
        : node.inputs.map((used) => names.get(forXla(used)));
    names.set(
      node,
      `n${i}:${OUTPUTS[op === 'Bitcast' ? op : node.op] ?? (operands.length > 1 ? 'z' : 'y')}:0`,
    );
    return `node_def { name: "n${i}" op: "${op}" ${operands.map((name) => `input: "${name}"`).join(' ')} ${attributes.join(' ')} }`;
  });
  const each = (text: (name: string, shape: number[]) => string): string =>
    feeds.map(({ shape }, i) => text(feedName(i), shape)).join('\n');
  return `saved_model_schema_version: 1
    meta_graphs { meta_info_def { tags: "serve" } graph_def {
      ${each((name, shape) => `node { name: "${name}" op: "Placeholder" ${typed('dtype', 'int32')} ${attribute('shape', `shape { ${dimensions(shape)} }`)} }`)}
      node { name: "${CALL}" op: "PartitionedCall" ${each((name) => `input: "${name}"`)}
        ${attribute('Tin', `list { ${each(() => 'type: DT_INT32')} }`)} ${attribute('Tout', 'list { type: DT_FLOAT }')}
        ${attribute('f', 'func { name: "simulate" }')} ${attribute('_XlaMustCompile', 'b: true')} }
      library { ${ADD} function {
        signature { name: "simulate" ${each((name) => `input_arg { name: "${name}" type: DT_INT32 }`)}
          output_arg { name: "result" type: DT_FLOAT } }
        ${body.join('\n')}
        ret { key: "result" value: "${names.get(nodes[nodes.length - 1])}" } } }
      versions { producer: 1700 } } }`;
}
