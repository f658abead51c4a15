import { z } from 'zod';
import { DimensionSettings } from '../dimensions/settings.ts';
import { NODE_KINDS } from '../tree/model/kinds.ts';
import { Roles } from './roles.ts';

export const PROPERTY_TYPES = ['text', 'html', 'keyword', 'number', 'boolean', 'date', 'reference', 'json'] as const;

const TypeName = z
  .string()
  .regex(/^\p{L}[\p{L}\p{N}_.:-]{0,127}$/u, 'use letters, digits and "_.:-", starting with a letter');
const Count = z.int().min(0);

export const PropertySettings = z.strictObject({
  type: z.enum(PROPERTY_TYPES),
  /** The value is a list of that type. */
  list: z.boolean().optional(),
  label: z.string().optional(),
  default: z.json().optional(),
  required: z.boolean().optional(),
  /** One value for the folder, not one for each variant. */
  shared: z.boolean().optional(),
  /** Hidden from callers who read by the right `browse`. */
  private: z.boolean().optional(),
  /** A new variant does not copy it, but reads it along its chain until it sets it. */
  fallback: z.boolean().optional(),
  enum: z
    .array(z.union([z.string(), z.number()]))
    .min(1)
    .optional(),
  min: z.number().optional(),
  max: z.number().optional(),
  /** For dates: an ISO 8601 interval, whose ends may be `now`, a duration or `..` (open). */
  range: z.string().optional(),
  minLength: Count.optional(),
  maxLength: Count.optional(),
  pattern: z.string().optional(),
  searchable: z.boolean().optional(),
  weight: z.number().positive().optional(),
  /** For a reference to a file: search takes the file's text for the node's own. */
  includeText: z.boolean().optional(),
  /** A field mapping, passed through to Elasticsearch. */
  elasticsearch: z.record(z.string(), z.json()).optional(),
});

export const NodeTypeSettings = z.strictObject({
  label: z.string().optional(),
  /** Without it, the kind of the supertypes, or `folder`. */
  kind: z.enum(NODE_KINDS).optional(),
  superTypes: z.array(TypeName).optional(),
  /** The types, with their subtypes, that may be children. Without it, what the supertypes allow. */
  children: z.array(TypeName).optional(),
  properties: z.record(z.string(), PropertySettings).optional(),
  /** Takes properties that it does not declare, as `Folder` does. */
  open: z.boolean().optional(),
  /** Where folders of this type are put, as a title path: `/Archive/{shot:year}/{shot:month}`. */
  filing: z.string().optional(),
});

const SearchSettings = z.strictObject({
  /** Node types that stay out of the index. `*` stands for any text. */
  exclude: z.array(z.string()).optional(),
  /** The characters of a file's text, and of a page's content, that are searched. */
  textLength: z.int().min(0).max(2_000_000).optional(),
  /** For each language, groups of words that mean the same. */
  synonyms: z.record(z.string(), z.array(z.array(z.string().min(1)).min(2))).optional(),
  /** Analyzers for properties' own mappings, passed through to Elasticsearch. */
  analysis: z.record(z.string(), z.json()).optional(),
});

/** The settings that give stored data its meaning. The store records them, and every process follows that record. */
export const TreeSettings = z.strictObject({
  dimensions: DimensionSettings.default({}),
  nodeTypes: z.record(TypeName, NodeTypeSettings).default({}),
  uniqueTitles: z.boolean().default(true),
  search: SearchSettings.default({}),
});

/** All that the store records. Without `roles`, the recorded roles stay as they are. */
export const RecordedSettings = TreeSettings.extend({ roles: Roles.optional() });

export type RecordedSettings = z.infer<typeof RecordedSettings>;
export type PropertySettings = z.infer<typeof PropertySettings>;
export type NodeTypeSettings = z.infer<typeof NodeTypeSettings>;
export type TreeSettings = z.infer<typeof TreeSettings>;
