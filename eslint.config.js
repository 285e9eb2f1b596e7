const js = require('@eslint/js');
const globals = require('globals');
const ts = require('typescript-eslint');

/** The folders below nodes/ that each may import, beside its own. The host may import all. */
const LAYERS = {
  core: [],
  logic: ['core'],
  line: ['core'],
  manipulator: ['core'],
  robot: ['core', 'links'],
  energy: ['core', 'links'],
  motion: ['core', 'links'],
  cnc: ['core', 'motion'],
  classroom: ['core', 'links'],
  links: ['core'],
  hmi: ['core', 'energy', 'motion', 'cnc', 'classroom', 'links'],
  access: ['core'],
};
const FOLDERS = [...Object.keys(LAYERS), 'host'];

/** Only core, access and the `io` folders may use Node.js, and only the last two its clocks. */
function layerRule([layer, allowed], ioFolder) {
  const forbidden = [...FOLDERS.filter((other) => other !== layer && !allowed.includes(other)), 'cli', 'dashboards'];
  const patterns = [
    {
      regex: `^(\\.\\./)+(${forbidden.join('|')})(/|$)`,
      message: `${layer} may import only ${[layer, ...allowed].join(' and ')}.`,
    },
    { regex: '^node-red', message: 'Only the host knows Node-RED.' },
    ...(layer === 'core' || ioFolder
      ? []
      : [{ regex: '^node:', message: 'Blocks do no I/O, and they load in the editor too.' }]),
  ];
  return {
    files: [`nodes/${ioFolder ?? `${layer}/**`}/*.ts`],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-properties': [
        'error',
        { object: 'Math', property: 'random', message: 'Use core/random, which is seeded.' },
        ...(layer === 'access' ? [] : [{ object: 'Date', property: 'now', message: "Use the cell's clock." }]),
        ...(ioFolder ? [] : [{ object: 'performance', property: 'now', message: "Use the cell's clock." }]),
      ],
    },
  };
}

const layerRules = [
  ...Object.entries(LAYERS).map((entry) => layerRule(entry)),
  layerRule(['links', [...LAYERS.links, 'access']], 'links/**/io'),
  layerRule(['robot', LAYERS.robot], 'robot/io'),
  layerRule(['energy', LAYERS.energy], 'energy/io'),
  layerRule(['access', LAYERS.access], 'access/**'),
];

module.exports = [
  { ignores: ['dist/', 'taktline-data/', 'test/compatibility/releases/'] },
  js.configs.recommended,
  { rules: { eqeqeq: 'error', 'prefer-const': 'error' } },
  {
    files: ['**/*.js'],
    languageOptions: { sourceType: 'commonjs', globals: globals.node },
    rules: { 'no-unused-vars': ['error', { ignoreRestSiblings: true }] },
  },
  { files: ['test/**/*.js'], languageOptions: { globals: globals.mocha } },
  {
    files: ['test/browser/*.js', 'test/support/{browser,dialogs,editor}.js'],
    languageOptions: { globals: globals.browser },
  },
  ...ts.configs.strictTypeChecked.map((config) => ({ ...config, files: ['**/*.ts'] })),
  {
    files: ['**/*.ts'],
    languageOptions: {
      parserOptions: { project: ['tsconfig.json', 'tsconfig.browser.json'], tsconfigRootDir: __dirname },
    },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      // `return refuse()` and `() => draw()` say what they mean.
      '@typescript-eslint/no-confusing-void-expression': 'off',
    },
  },
  // It takes a quarter of the rules' time, and the only enums here are node-opcua's.
  {
    files: ['**/*.ts'],
    ignores: ['**/*opcua*', '**/opcua/**'],
    rules: { '@typescript-eslint/no-unsafe-enum-assignment': 'off' },
  },
  ...layerRules,
];
