import type { z } from 'zod';
import { hasCode, quote } from '../../../common/errors.ts';
import { requireWithin } from '../../../common/limits.ts';
import { fieldsError } from '../../../common/parse.ts';
import type { Point } from '../../../dimensions/space.ts';
import type { Schema } from '../../../schema/schema.ts';
import { showsNothing } from '../../../text/equal-titles.ts';
import { comparableTitle } from '../../../text/title-path.ts';
import { findFolder } from '../../../tree/folders/locate.ts';
import { variantAt } from '../../../tree/model/lineage.ts';
import { Aliases, ExternalId, Name, StoredTitle, Title } from '../../../tree/model/requests.ts';
import { canRead } from '../../../tree/permissions/visibility.ts';
import type { ImportOptions } from '../../options.ts';
import { invalidFile, SEVERAL_PARENTS, type SourceLocation } from '../diagnostics.ts';
import { importsRecords } from '../records/record-table.ts';
import { batchesOf, type ImportContext } from './import-context.ts';
import { handles, hasIdentity, type StagedFolder, type StagedVariant, textOfHandle } from './staged-folder.ts';
import { NONE } from './staging-table.ts';

/** Stored in place of a row's number when several rows have a title's handle. */
export const SEVERAL = -2;

const ONE_ROW_A_RECORD =
  "A record takes one row: name a column that differs with --id, or pick each language's rows with --where and --dim.";

/** Validates one file's rows and adds them to the staging table. */
export class FileStager {
  constructor(
    readonly context: ImportContext,
    readonly file: number,
    /** The options that applied to at least one of the files. */
    readonly usedOptions: Set<string>,
  ) {}

  get options(): ImportOptions {
    return this.context.options;
  }

  get schema(): Schema {
    return this.context.schema;
  }

  get point(): Point {
    return this.context.point;
  }

  /** `parent` is a handle, `null` at the top, or `undefined` when the file does not say. */
  add(line: number, staged: StagedFolder, own: readonly string[], parent: string | null | undefined): void {
    const { staging } = this.context;
    const first = this.#earlierRow(staged, own);
    if (first !== NONE && staging.parentHandles.get(first) !== (parent ? staging.handles.add(parent) : NONE)) {
      this.#addAgain(line, first, own);
      return;
    }
    const row = this.#put(line, staged, own);
    if (parent) staging.parentHandles.set(row, staging.handles.add(parent));
    if (parent === undefined) staging.mark(row, 'unplaced');
  }

  /** Each step means the nearest row above with that path, since siblings with different ids may share a title. */
  addAtPath(
    line: number,
    staged: StagedFolder,
    own: readonly string[],
    steps: { text: string; titles: StagedVariant[] }[],
  ): void {
    const { staging } = this.context;
    requireWithin('depth', steps.length, "The path's depth");
    let parent = NONE;
    for (const [at, { text, titles }] of steps.entries()) {
      const handle = staging.handles.add(handles.step(parent, text, this.point.locale));
      let row = staging.rowsByHandle.get(handle);
      const first = at === steps.length - 1 ? this.#earlierRow(staged, own) : NONE;
      if (first !== NONE && staging.parents.get(first) !== parent) {
        this.#addAgain(line, first, own);
        staging.rowsByHandle.set(handle, first);
        return;
      }
      if (at === steps.length - 1) row = this.#putLast(line, staged, own, text ? row : NONE);
      else if (row === NONE) {
        row = this.#put(line, { variants: titles }, []);
        staging.mark(row, 'implied');
      }
      staging.parents.set(row, parent);
      staging.rowsByHandle.set(handle, row);
      parent = row;
    }
  }

  /** Remembers how a parent's title is spelled, in case `--create-parents` has to create it. */
  noteSpelling(title: string): void {
    this.#noteMissing(handles.title(title), { title });
  }

  /** Remembers where `--create-parents` is to put a parent that has no row. */
  noteParent(handle: string, parent: string | null): void {
    this.#noteMissing(handle, { parent });
  }

  /** The title of the stored folder with each of these ids, if the caller reads it at the import's point. */
  storedTitles(ids: readonly string[]): Promise<(string | undefined)[]> {
    const { tree, caller, point, options } = this.context;
    return tree.read(async (reader) => {
      const titles: (string | undefined)[] = [];
      for (const id of ids) {
        const found =
          id && id.length < 500 && !id.includes('\0')
            ? await reader.byExternalId((options.idPrefix ?? '') + id)
            : undefined;
        const title = found && canRead({ reader, caller, point }, found) && variantAt(found.folder, point)?.title;
        titles.push(title || undefined);
      }
      return titles;
    });
  }

  /** Runs `work`, and records a refusal as a fault of the line so that reading goes on. */
  attempt(line: number, work: () => void): void {
    try {
      work();
    } catch (error) {
      if (hasCode(error, 'too_large')) throw error;
      this.context.diagnostics.refusal(this.#location(line), error);
    }
  }

  warn(line: number, message: string, example?: string): void {
    this.context.diagnostics.warn(this.#location(line), message, example);
  }

  progress(): void {
    this.context.report('reading', this.context.staging.size, null);
  }

  /** Fills in the ids of the folders at these paths, as far as the caller may know of them. */
  async resolve(references: Map<string, string | undefined>): Promise<void> {
    const { tree, caller, point } = this.context;
    const paths = [...references.keys()];
    for await (const batch of batchesOf(paths.length, (at) => paths[at])) {
      await tree.read(async (reader) => {
        for (const [at, found] of (await Promise.all(batch.map((path) => findFolder(reader, path)))).entries()) {
          if (found && canRead({ reader, caller, point }, found)) references.set(batch[at] ?? '', found.folder.id);
        }
      });
    }
  }

  #noteMissing(handle: string, missing: { title?: string; parent?: string | null }): void {
    const { staging, options } = this.context;
    if (options.createParents && staging.rowNamed(handle) === NONE)
      staging.missingRows.set(staging.handles.add(handle), missing);
  }

  /** The row that has this row's id and title already, as when a file lists a folder below each of its parents. */
  #earlierRow({ variants }: StagedFolder, [id]: readonly string[]): number {
    const { staging } = this.context;
    const row = id?.startsWith('x') ? staging.rowNamed(id) : NONE;
    return row >= 0 && staging.staged(row).variants[0]?.title === variants[0]?.title ? row : NONE;
  }

  #addAgain(line: number, row: number, own: readonly string[]): void {
    const { staging } = this.context;
    for (const handle of own) staging.rowsByHandle.set(staging.handles.add(handle), row);
    this.warn(line, SEVERAL_PARENTS, quote(textOfHandle(own[0] ?? '')));
  }

  #putLast(line: number, staged: StagedFolder, own: readonly string[], known: number): number {
    const { staging, diagnostics } = this.context;
    if (known !== NONE && staging.is(known, 'implied')) {
      staging.mark(known, 'implied', false);
      return this.#put(line, staged, own, known);
    }
    if (known === NONE || hasIdentity(staged)) return this.#put(line, staged, own);
    const content = ({ type, variants }: StagedFolder): string =>
      JSON.stringify([type, variants.map(({ title, ...rest }) => [title && comparableTitle(title), rest])]);
    if (content(staging.staged(known)) === content(staged)) return known;
    const cure = 'Remove one of them, or leave out the columns that differ with --ignore.';
    throw invalidFile(
      `This is the path of ${diagnostics.where(staging.location(known))} again, with other values. ${cure}`,
    );
  }

  /** A faulty row is added all the same, or its children would be faulty too. */
  #put(line: number, given: StagedFolder, own: readonly string[], known?: number): number {
    const { staging, diagnostics, options } = this.context;
    const staged = options.idPrefix ? withIdPrefix(given, options.idPrefix) : given;
    this.attempt(line, () => requireValid(staged, this.schema));
    const row = staging.put(this.#location(line), staged, known);
    staging.mark(row, 'loose', !staged.externalId && !(staged.stored && staged.id));
    for (const text of own) {
      const handle = staging.handles.add(text);
      const holder = staging.rowsByHandle.get(handle);
      if (holder === NONE || text.startsWith('t')) staging.rowsByHandle.set(handle, holder === NONE ? row : SEVERAL);
      else {
        const cause = `The id ${quote(textOfHandle(text))} is on ${diagnostics.where(staging.location(holder))} too.`;
        diagnostics.fault(this.#location(line), importsRecords(this) ? `${cause} ${ONE_ROW_A_RECORD}` : cause);
      }
    }
    return row;
  }

  #location(line: number): SourceLocation {
    return { file: this.file, line };
  }
}

/** With a prefix, an export makes new folders beside its originals, so it claims none of their ids. */
function withIdPrefix({ id: _, externalId, variants, ...rest }: StagedFolder, prefix: string): StagedFolder {
  return {
    ...rest,
    externalId: externalId && prefix + externalId,
    variants: variants.map(({ identifier: _, ...variant }) => variant),
  };
}

function requireValid({ externalId, name, type, variants, stored }: StagedFolder, schema: Schema): void {
  requireText('id', ExternalId, externalId);
  if (name !== undefined) requireText('name', Name, name, false);
  for (const { title } of variants)
    requireText('title', stored ? StoredTitle : Title, title, !showsNothing(title ?? ''));
  for (const { aliases } of stored ? [] : variants) {
    const issue = aliases && Aliases.safeParse(aliases).error?.issues[0];
    if (issue) throw fieldsError('invalid_file', [{ field: 'The aliases', message: issue.message }]);
  }
  if (type !== undefined && !stored) schema.types.require(type);
}

function requireText(field: string, rule: z.ZodType, text: string | undefined, isFree = true): void {
  // The full check costs more than all the rest of a row, and short, plain text always passes it.
  if (text === undefined || (isFree && text.length < 500 && /^[^\0\p{Cs}]+$/u.test(text))) return;
  const issue = rule.safeParse(text).error?.issues[0];
  if (issue)
    throw fieldsError('invalid_file', [{ field: `The ${field} ${quote(text.slice(0, 50))}`, message: issue.message }]);
}
