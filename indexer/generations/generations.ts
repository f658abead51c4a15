import { randomBytes } from 'node:crypto';
import type { Point } from '../../src/dimensions/space.ts';
import type { Schema } from '../../src/schema/schema.ts';
import { type GenerationState, type IndexState, updateIndexState } from '../../src/search/consistency/index-state.ts';
import { DOCUMENT_FORMAT, mappingOf } from '../../src/search/document/mapping.ts';
import type { Generation, IndexedPoint } from '../../src/search/engine/indices.ts';
import type { Reader } from '../../src/tree/db/reader.ts';
import type { IndexerContext } from '../context.ts';

/** Leaves room for the prefix and the generation in the 255 bytes of an index's name. */
const NAME_LENGTH = 150;

/** A generation that is filled after this snapshot, and then follows the journal from it. */
export function newGeneration({ head, schema }: Reader): GenerationState {
  const time = new Date()
    .toISOString()
    .replace(/[-:]|\..*/g, '')
    .replace('T', '-');
  const { fingerprint, analysisFingerprint } = mappingOf(schema);
  const id = `${time}-${randomBytes(2).toString('hex')}`;
  return {
    id,
    points: indexedPoints(schema),
    storeId: head.storeId,
    format: DOCUMENT_FORMAT,
    fingerprint,
    analysisFingerprint,
    position: head.seq,
  };
}

export function indexedPoints(schema: Schema): IndexedPoint[] {
  const taken = new Set<string>();
  return schema.space.points.map(({ key, label, dim }) => {
    const pairs = Object.entries(dim).map(([dimension, value]) => `${dimension}.${value}`);
    const plain = pairs.join('-').toLowerCase().slice(0, NAME_LENGTH) || 'default';
    let name = plain;
    for (let count = 2; taken.has(name); count++) name = `${plain}.${count}`;
    taken.add(name);
    return { key, label, name };
  });
}

/** The points that both the generation and today's settings have. */
export function sharedPoints(generation: Generation, schema: Schema): Point[] {
  return schema.space.points.filter((point) => generation.points.some(({ key }) => key === point.key));
}

/** Whether the generation's documents are those that today's settings call for, whatever its mappings are. */
export function matchesAnalysis(generation: GenerationState, schema: Schema): boolean {
  return generation.analysisFingerprint === mappingOf(schema).analysisFingerprint;
}

export const OTHER_ANALYSIS = 'It was built for other dimensions, node types or text analysis.';

/** Why a rebuild is called for, if it is. */
export function rebuildReason({ live, pinned }: IndexState, schema: Schema): string | undefined {
  if (!live) return 'There is no index yet.';
  if (live.fault) return live.fault;
  if (pinned) return undefined;
  if (!matchesAnalysis(live, schema)) return 'The dimensions, node types or text analysis have changed.';
  return live.fingerprint === mappingOf(schema).fingerprint ? undefined : 'The mappings have changed.';
}

export function findGeneration({ live, previous, next }: IndexState, id: string): GenerationState | undefined {
  return [live, next?.generation, previous].find((generation) => generation?.id === id) ?? undefined;
}

/** Changes a generation's record, whether it is live, previous or next. */
export function updateGeneration(
  { records }: IndexerContext,
  id: string,
  change: (generation: GenerationState, state: IndexState) => Partial<GenerationState> | undefined,
): Promise<IndexState> {
  return updateIndexState(records, (state) => {
    const current = findGeneration(state, id);
    const changes = current && change(current, state);
    if (!current || !changes) return state;
    const updated = { ...current, ...changes };
    const { live, previous, next } = state;
    return {
      ...state,
      live: live?.id === id ? updated : live,
      previous: previous?.id === id ? updated : previous,
      next: next?.generation?.id === id ? { ...next, generation: updated } : next,
    };
  });
}
