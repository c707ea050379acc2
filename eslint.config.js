import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const LIBRARIES = ['type:lib', 'type:pure'];

/** Services never import each other. Only the CLI imports them, in order to host them. */
const boundaries = (...alsoAllowed) => [
  'error',
  {
    depConstraints: Object.entries({
      'type:pure': ['type:pure'],
      'type:lib': LIBRARIES,
      'type:service': LIBRARIES,
      'type:console': ['type:pure'],
      'type:cli': [...LIBRARIES, 'type:service'],
      'type:testing': LIBRARIES,
      'type:e2e': [...LIBRARIES, 'type:testing'],
    }).map(([sourceTag, tags]) => ({
      sourceTag,
      onlyDependOnLibsWithTags: [...tags, ...alsoAllowed],
    })),
  },
];

export default defineConfig(
  globalIgnores(['dist', '.nx', '.cache', '.passgate', '**/generated']),
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.{ts,tsx}'],
    extends: [ts.configs.strictTypeChecked],
    plugins: { '@nx': nx },
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@nx/enforce-module-boundaries': boundaries(),
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      // Request and reply classes are plain data, so spreading one loses nothing.
      '@typescript-eslint/no-misused-spread': 'off',
      // Nest and undici declare their plain option types as classes.
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      eqeqeq: ['error', 'always', { null: 'ignore' }],
    },
  },
  {
    files: ['**/*.{spec,check,cases}.ts'],
    extends: [ts.configs.disableTypeChecked],
    rules: {
      '@nx/enforce-module-boundaries': boundaries('type:testing'),
      '@typescript-eslint/explicit-function-return-type': 'off',
      '@typescript-eslint/no-non-null-assertion': 'off',
    },
  },
);
