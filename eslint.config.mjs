import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import typescript from 'typescript-eslint';

/** What each library may import. Apps, tools and tests may import any library. */
const imports = {
  machine: [],
  messages: [],
  numerics: [],
  formula: ['numerics'],
  terminal: ['machine', 'messages'],
  model: ['messages', 'numerics', 'formula'],
  devices: ['machine', 'messages', 'numerics'],
  network: ['numerics', 'devices'],
  abc: ['numerics', 'network'],
  'forward-tensor': ['messages', 'numerics', 'formula', 'model', 'devices', 'network'],
  execution: ['machine', 'messages', 'numerics', 'devices'],
  instrument: ['messages', 'numerics', 'model'],
  io: ['messages', 'numerics', 'model', 'instrument'],
  runs: ['messages', 'numerics', 'model', 'instrument', 'io', 'inference'],
  inference: [
    'messages',
    'numerics',
    'model',
    'devices',
    'network',
    'abc',
    'forward-tensor',
    'execution',
    'instrument',
    'io',
  ],
  report: ['messages', 'numerics', 'model', 'instrument', 'io', 'inference', 'runs'],
  workflows: [
    'machine',
    'messages',
    'numerics',
    'model',
    'devices',
    'forward-tensor',
    'execution',
    'instrument',
    'io',
    'inference',
    'runs',
    'report',
  ],
};
const tag = (name) => `lib:${name}`;

export default [
  { ignores: ['dist', 'tmp', '.nx', '.venv'] },
  js.configs.recommended,
  ...typescript.configs.strict,
  {
    plugins: { '@nx': nx },
    languageOptions: { globals: { process: 'readonly', console: 'readonly', URL: 'readonly' } },
    rules: {
      'max-lines': ['error', 400],
      '@nx/enforce-module-boundaries': [
        'error',
        {
          allow: ['^(\\.\\./)+package\\.json$'],
          // Commands load libraries late to keep `--help` quick.
          checkDynamicDependenciesExceptions: ['@spicule/*'],
          depConstraints: [
            { sourceTag: 'app', onlyDependOnLibsWithTags: Object.keys(imports).map(tag) },
            ...Object.entries(imports).map(([name, allowed]) => ({
              sourceTag: tag(name),
              onlyDependOnLibsWithTags: allowed.map(tag),
            })),
          ],
        },
      ],
    },
  },
  {
    files: ['{apps,libs,tools}/**/*.ts'],
    ignores: ['**/*.test.ts', '**/testing/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    // AssemblyScript has no shared import path: its kernels reach the vector maths by a relative one.
    files: ['**/assembly/**'],
    rules: { '@nx/enforce-module-boundaries': 'off' },
  },
];
