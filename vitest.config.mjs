import { defineConfig } from 'vitest/config';

/** The sweeps and the large models, which `npm run test:long` runs. */
const LONG = [
  'test/cli/{forms,limits,second-core}.test.ts',
  'test/docs/tutorial.test.ts',
  'test/editor/slips.test.ts',
  'test/lu/memories.test.ts',
  'test/formats/{fuzz,operating-points,round-trip,simulators}.test.ts',
  'test/reduction/design/{design,linear,no-stand-in,plants,resonance,search,stand-in,structure,tables}.test.ts',
  'test/reduction/matching/{invariance,properties,settings}.test.ts',
  'test/reduction/validation/{claims,judge,search}.test.ts',
];
const COMMON = { testTimeout: 120_000, hookTimeout: 120_000, unstubEnvs: true };

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      // The quick files share their modules, so the source is loaded and compiled once. A file that mocks one is long.
      {
        test: {
          ...COMMON,
          name: 'quick',
          include: ['test/**/*.test.ts'],
          exclude: ['test/vscode/**', ...LONG],
          isolate: false,
        },
      },
      { test: { ...COMMON, name: 'long', include: LONG, testTimeout: 400_000 } },
    ],
  },
});
