import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/announce.ts', 'test/support/build.ts'],
    testTimeout: 120_000 * Number(process.env.FOLDEX_TEST_RUNS ?? 1),
    hookTimeout: 120_000,
    maxWorkers: 2,
  },
});
