/**
 * Seeded and short. FOLDEX_TEST_RUNS=50 runs fifty times as many cases, and FOLDEX_TEST_SEED picks others.
 * A failing case is shrunk only when FOLDEX_TEST_RUNS is set, since that takes far longer than the test.
 */
export function propertyRuns(numRuns: number) {
  return {
    endOnFailure: !process.env.FOLDEX_TEST_RUNS,
    seed: Number(process.env.FOLDEX_TEST_SEED ?? 1),
    numRuns: numRuns * Number(process.env.FOLDEX_TEST_RUNS ?? 1),
  };
}
