import { z } from 'zod';

export const COLUMN_ROLES = [
  'id',
  'parent',
  'title',
  'path',
  'parentPath',
  'level',
  'type',
  'name',
  'externalId',
  'aliases',
  'depth',
  'children',
  'link',
  'property',
  'ignored',
] as const;

export const LAYOUTS = [
  'nested',
  'parent',
  'children',
  'path',
  'parentPath',
  'levels',
  'codeColumns',
  'nestedSet',
  'depth',
  'codes',
  'indented',
  'categories',
  'flat',
] as const;

const Column = z.object({
  name: z.string(),
  role: z.enum(COLUMN_ROLES),
  dim: z.string().optional().describe('The point that the header names.'),
});

/** How a file was read. */
export const DetectedFormat = z.object({
  name: z.string(),
  format: z.enum(['csv', 'tsv', 'xlsx', 'json', 'jsonl', 'list', 'foldex', 'neos', 'ods', 'markdown', 'yaml', 'skos']),
  encoding: z.string().optional(),
  layout: z.enum(LAYOUTS),
  reason: z.string().optional().describe('Why this layout was chosen, where no header or option names it.'),
  separator: z.string().optional().describe('What parts the steps of a path or code.'),
  rows: z.int(),
  columns: z.array(Column),
});

const PlannedChange = z.object({
  action: z.enum(['create', 'update', 'remove']),
  titlePath: z.string(),
  detail: z.string().optional(),
});

/** Counts are of folders: one that gains a variant is updated. */
export const ImportResult = z.object({
  created: z.int(),
  updated: z.int(),
  unchanged: z.int(),
  removed: z.int(),
  warnings: z.array(z.string()),
  dryRun: z.boolean(),
  files: z.array(DetectedFormat),
  changes: z.array(PlannedChange).describe('In a dry run, the first 100 changes of each action.'),
  seq: z.int().describe('The journal position after the import, for minSeq.'),
});

export type DetectedFormat = z.infer<typeof DetectedFormat>;
export type PlannedChange = z.infer<typeof PlannedChange>;
export type ImportResult = z.infer<typeof ImportResult>;
