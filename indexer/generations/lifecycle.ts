// The life of a generation. One job, a rebuild or a rollback, takes it through a cutover:
//
//   idle ─reserve→ reserved ─assign→ filling ─complete→ catching-up ─promote→ promoted ─release→ idle
//                      ↑─────restart─────┴───────────────────┘
//
// It is then `live`. The next promotion makes it `previous`, and the one after that has it dropped.
import {
  type Cutover,
  type GenerationState,
  type IndexState,
  indexStateWakeup,
  updateIndexState,
} from '../../src/search/consistency/index-state.ts';
import type { Records } from '../../src/tree/db/store.ts';

export type Phase = 'idle' | 'reserved' | 'filling' | 'catching-up' | 'promoted';

export function phaseOf({ live, next }: IndexState): Phase {
  if (!next) return 'idle';
  if (!next.generation) return 'reserved';
  if (next.generation.id === live?.id) return 'promoted';
  return next.ready ? 'catching-up' : 'filling';
}

interface Transition {
  readonly from: readonly Phase[];
  apply(next: Cutover, state: IndexState): Partial<IndexState>;
}

export const TRANSITIONS = {
  reserve: (next: Cutover): Transition => ({ from: ['idle'], apply: () => ({ next }) }),
  assign: (generation: GenerationState, parts?: Cutover['parts']): Transition => ({
    from: ['reserved'],
    apply: (next) => ({ next: { ...next, generation, parts } }),
  }),
  complete: (): Transition => ({ from: ['filling'], apply: (next) => ({ next: { ...next, ready: true } }) }),
  restart: (): Transition => ({
    from: ['filling', 'catching-up'],
    apply: ({ jobId, since, isRollback }) => ({ next: { jobId, since, isRollback } }),
  }),
  /** A leader stores its token before it writes the generation, so that no earlier leader can still promote. */
  fence: (fencingToken: string): Transition => ({
    from: ['catching-up'],
    apply: (next) => ({ next: { ...next, fencingToken } }),
  }),
  promote: (id: string, fencingToken: string): Transition => ({
    from: ['catching-up'],
    apply: (next, { live, previous }) => {
      if (next.fencingToken !== fencingToken || next.generation?.id !== id || next.generation.fault) return {};
      const promoted = { ...next, displaced: previous?.id === id ? undefined : previous?.id };
      return { live: next.generation, previous: live, next: promoted, pinned: next.isRollback, failure: undefined };
    },
  }),
  /** Ends the cutover, whether its job has succeeded, failed or been cancelled. */
  release: (outcome: (next: Cutover, state: IndexState) => Pick<IndexState, 'failure'>): Transition => ({
    from: ['reserved', 'filling', 'catching-up', 'promoted'],
    apply: (next, state) => ({ ...outcome(next, state), next: null }),
  }),
};

/** Applies a transition atomically. It changes nothing in another phase, or when the cutover is another job's. */
export function advance(records: Records, jobId: string, { from, apply }: Transition): Promise<IndexState> {
  return updateIndexState(records, (state) => {
    const isAllowed = from.includes(phaseOf(state)) && (state.next?.jobId ?? jobId) === jobId;
    return isAllowed ? { ...state, ...apply(state.next as Cutover, state) } : state;
  }).finally(() => indexStateWakeup(records, 'cutover').wake());
}
