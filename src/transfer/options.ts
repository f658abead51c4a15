import { z } from 'zod';
import { LAYOUTS } from './result.ts';

const Column = z.string().min(1);
/** A list, or its items joined by commas, as a command line or a query gives them. */
const Columns = z.union([z.array(Column), Column.transform((text) => text.split(',').map((name) => name.trim()))]);
const Flag = z.union([z.boolean(), z.stringbool()]);
/** A column, an operator and a value, which may be empty. */
export const CONDITION = /^([^=]+?)(!?=)(.*)$/;

const Common = {
  dim: z.string().optional().describe('The point, as in language:de.'),
  preset: z.string().optional().describe('A set of options from the settings file.'),
};

export const ImportOptions = z.strictObject({
  ...Common,
  under: z.string().min(1).optional().describe("The folder, by id or path, that takes the file's top folders."),
  dryRun: Flag.optional().describe('Check the file and report what would change.'),
  update: Flag.optional().describe('Allow retitling, moving and overwriting what exists.'),
  prune: Flag.optional().describe('Trash the folders below the imported ones that the file does not have.'),
  order: Flag.optional().describe('Give siblings the order of the rows, or of a position column.'),
  clearEmpty: Flag.optional().describe('Let an empty cell clear the stored value.'),
  createParents: Flag.optional().describe('Create the parents that have no row.'),
  closeGaps: Flag.optional().describe('Put a row whose level above is empty below the nearest filled one.'),
  layout: z
    .enum(LAYOUTS)
    .optional()
    .describe(`How the file says where a row belongs, if that is unclear: ${LAYOUTS.join(', ')}.`),
  header: z.coerce
    .number<number | string>()
    .int()
    .min(0)
    .optional()
    .describe('The line of the header, or 0 if there is none.'),
  idPrefix: z.string().optional().describe("Put before the file's ids, to keep them apart from others."),
  id: Column.optional().describe('The column of ids.'),
  parent: Columns.optional().describe("The column of parents' ids. With several, the first that a file has."),
  title: Column.optional().describe('The column of titles.'),
  path: Column.optional().describe('The column of title paths.'),
  ref: Column.optional().describe('The column of refs, such as SKUs. With it, the table assigns them to folders.'),
  link: Column.optional().describe(
    'The column of the categories of records or refs: title paths or ids, parted by |, ; or commas.',
  ),
  partialPaths: Flag.optional().describe("Let a category's title path start at any depth, if only one folder fits."),
  where: z
    .string()
    .regex(CONDITION, 'expected COLUMN=VALUE or COLUMN!=VALUE')
    .optional()
    .describe('Of records or refs, take only the rows with COLUMN=VALUE or COLUMN!=VALUE.'),
  parentPath: Column.optional().describe("The column of parents' title paths."),
  separator: z.string().min(1).optional().describe('What parts the steps of a path or a dotted code.'),
  levels: Columns.optional().describe('The columns of titles, one for each level, top first.'),
  ignore: Columns.optional().describe('Columns to leave out.'),
  type: z
    .string()
    .min(1)
    .optional()
    .describe('The node type of rows that name none. One of the kind record makes records.'),
  delimiter: z.string().min(1).optional().describe('What parts the cells: a character, "tab", or "none" for a list.'),
  encoding: z.string().min(1).optional().describe('The encoding of a file that is not Unicode, such as windows-1250.'),
  children: Columns.optional().describe('The keys under which nested JSON lists children.'),
  sheet: z.string().min(1).optional().describe('The sheet of a workbook.'),
  decimal: z.enum(['point', 'comma']).optional().describe('The decimal mark in numbers.'),
  dateOrder: z.enum(['dmy', 'mdy']).optional().describe('The order of day and month in dates.'),
});

export const EXPORT_FORMATS = ['jsonl', 'json', 'csv', 'neos', 'xlsx', 'skos', 'zip'] as const;

export const ExportOptions = z.strictObject({
  ...Common,
  folder: z.string().min(1).optional().describe('The top of the subtree, by id or path. Without it, everything.'),
  format: z
    .enum(EXPORT_FORMATS)
    .optional()
    .describe("By default jsonl. It and json hold every kind of node; only zip has the files' bytes too."),
});

export type ImportOptions = z.output<typeof ImportOptions>;
export type ImportInput = z.input<typeof ImportOptions>;
export type ExportOptions = z.output<typeof ExportOptions>;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];
