import { defineConfig } from 'vitest/config';

/** The slowest tests run apart, so that `npm test` stays within ten minutes. */
const isLong = process.env.FOLDEX_TEST_LONG !== undefined;

export default defineConfig({
  test: {
    include: [isLong ? 'test/**/*.long.test.ts' : 'test/**/*.test.ts'],
    exclude: isLong ? [] : ['test/**/*.long.test.ts'],
    globalSetup: ['test/support/announce.ts', 'test/support/build.ts'],
    testTimeout: 120_000 * Number(process.env.FOLDEX_TEST_RUNS ?? 1),
    hookTimeout: 120_000,
    maxWorkers: 2,
  },
});
