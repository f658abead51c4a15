/** Seeded and short. FOLDEX_TEST_RUNS=50 runs fifty times as many cases, and FOLDEX_TEST_SEED picks others. */
export function propertyRuns(numRuns: number) {
  return {
    seed: Number(process.env.FOLDEX_TEST_SEED ?? 1),
    numRuns: numRuns * Number(process.env.FOLDEX_TEST_RUNS ?? 1),
  };
}
