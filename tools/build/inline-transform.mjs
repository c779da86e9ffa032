import { Transform } from 'assemblyscript/transform';

const INLINE_BELOW_OPERATIONS = 400;

/** Makes Binaryen inline small functions. AssemblyScript's own `@inline` is not valid TypeScript on a function. */
export default class InlineSmallFunctions extends Transform {
  /**
   * @override
   * @param {import('binaryen').default.Module} module
   */
  afterCompile(module) {
    this.binaryen.setAlwaysInlineMaxSize(INLINE_BELOW_OPERATIONS);
    module.runPasses(['inlining-optimizing']);
  }
}
