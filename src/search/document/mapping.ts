import { createHash } from 'node:crypto';
import folderMapping from '../../../mappings/folder.json' with { type: 'json' };
import searchMapping from '../../../mappings/search.json' with { type: 'json' };
import indexSettings from '../../../mappings/settings.json' with { type: 'json' };
import { LIMITS } from '../../common/limits.ts';
import type { Schema } from '../../schema/schema.ts';
import { BODY_FIELDS } from './body.ts';
import type { TextField } from './document.ts';
import { rulesOf } from './property-rules.ts';

/** Raise it with every change to the projection or to text analysis, so that existing indices are rebuilt. */
export const DOCUMENT_FORMAT = 3;

/** What an index is made with. It is the same for all points. */
export interface IndexMapping {
  /** Changes whenever indices that were built before need a rebuild. Synonyms, for one, do not change it. */
  readonly fingerprint: string;
  /** Changes when the documents themselves, or the points, do; a mapping or an index setting alone leaves it. */
  readonly analysisFingerprint: string;
  /** Without the `BODY_FIELDS`. */
  readonly textFields: readonly TextField[];
  /** For Elasticsearch. */
  readonly settings: Readonly<Record<string, unknown>>;
  readonly mappings: Readonly<Record<string, unknown>>;
}

const known = new WeakMap<Schema, IndexMapping>();

export function mappingOf(schema: Schema): IndexMapping {
  const mapping = known.get(schema) ?? newMapping(schema);
  known.set(schema, mapping);
  return mapping;
}

function newMapping(schema: Schema): IndexMapping {
  const rules = rulesOf(schema);
  const textFields = ['title', 'aliases', 'ancestors', ...rules.textFields.map(({ field }) => field)];
  const depths = Array.from({ length: LIMITS.depth }, (_, index) => String(index + 1));
  const search = {
    ...searchMapping,
    words: forEach([...textFields, ...BODY_FIELDS.map(({ field }) => field)], searchMapping.words),
    levels: forEach(depths, searchMapping.levels),
  };
  const mapped = { ...folderMapping.properties.mapped, properties: Object.fromEntries(rules.mappings) };
  const properties = { ...folderMapping.properties, mapped, search: { properties: search } };
  const mappings = { ...folderMapping, properties };
  const { analysis } = schema.settings.search;
  const settings = analysis ? { ...indexSettings, analysis } : indexSettings;
  const points = schema.space.points.map(({ label, chain, locale }) => JSON.stringify([label, chain, locale])).sort();
  const analysisFingerprint = hashOf([DOCUMENT_FORMAT, points, rules.summary, analysis]);
  // Sort keys are ranks in this Node's collation, so those of another version do not compare with them.
  const fingerprint = hashOf([analysisFingerprint, settings, mappings, process.versions.cldr]);
  return { fingerprint, analysisFingerprint, textFields, settings, mappings };
}

function hashOf(facts: unknown): string {
  return createHash('sha256').update(JSON.stringify(facts)).digest('hex').slice(0, 16);
}

function forEach(names: readonly string[], mapping: object): object {
  return { properties: Object.fromEntries(names.map((name) => [name, mapping])) };
}
