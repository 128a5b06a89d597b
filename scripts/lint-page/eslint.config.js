// The rules for the dashboard's scripts. Paths are from the root of the checkout, where lint-page.sh runs ESLint.
import js from '@eslint/js';
import stylistic from '@stylistic/eslint-plugin';
import globals from 'globals';

const PAGE = 'src/IoCluster.Reports/Dashboard/Page';

/** These are older than the rules. Every other script, and so every new one, has to follow them. */
const EXEMPT = ['api', 'charts', 'choices', 'dom', 'lines', 'main', 'map', 'point', 'status', 'words'];

export default [
  { ignores: EXEMPT.map(name => `${PAGE}/${name}.js`) },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    plugins: { '@stylistic': stylistic },
    rules: {
      'curly': 'error',
      'eqeqeq': 'error',
      'no-nested-ternary': 'error',
      'no-shadow': 'error',
      'no-var': 'error',
      'prefer-const': 'error',

      // Names of folders and of workers are anyone's text, and must never be read as markup.
      'no-restricted-properties': [
        'error', { property: 'innerHTML' }, { property: 'outerHTML' }, { property: 'insertAdjacentHTML' },
      ],

      '@stylistic/indent': ['error', 2],
      '@stylistic/max-len': ['error', 120],
      '@stylistic/quotes': ['error', 'single', { avoidEscape: true }],
      '@stylistic/semi': 'error',
    },
  },
];
