import type { z } from 'zod';
import { hasCode, quote } from '../../../common/errors.ts';
import { requireWithin } from '../../../common/limits.ts';
import { fieldsError } from '../../../common/parse.ts';
import type { Point } from '../../../dimensions/space.ts';
import type { Schema } from '../../../schema/schema.ts';
import { comparableTitle } from '../../../text/title-path.ts';
import { canRead, findFolder } from '../../../tree/folders/locate.ts';
import { ExternalId, Name, Title } from '../../../tree/model/requests.ts';
import type { ImportOptions } from '../../options.ts';
import { type Spot, unreadable } from '../diagnostics.ts';
import { batchesOf, type Run } from './import-context.ts';
import { type Entry, type EntryVariant, handles, hasIdentity } from './staged-folder.ts';
import { NONE } from './staging-table.ts';

/** As a handle's row: several rows have that title. */
export const SEVERAL = -2;

/** One file's way into the sketch. */
export class Source {
  constructor(
    readonly run: Run,
    readonly file: number,
    /** The options that some file had a use for. */
    readonly usedOptions: Set<string>,
  ) {}

  get options(): ImportOptions {
    return this.run.options;
  }

  get schema(): Schema {
    return this.run.schema;
  }

  get point(): Point {
    return this.run.point;
  }

  /** `parent` is a handle, `null` at the top, or `undefined` when the file does not say. */
  add(line: number, entry: Entry, own: readonly string[], parent: string | null | undefined): void {
    const { sketch } = this.run;
    const row = this.#put(line, entry, own);
    if (parent) sketch.parentHandles.set(row, sketch.handles.add(parent));
    if (parent === undefined) sketch.mark(row, 'unplaced');
  }

  /** Each step means the nearest row above with that path, since siblings with different ids may share a title. */
  addAtPath(
    line: number,
    entry: Entry,
    own: readonly string[],
    steps: { text: string; titles: EntryVariant[] }[],
  ): void {
    const { sketch } = this.run;
    requireWithin('depth', steps.length, "The path's depth");
    let parent = NONE;
    for (const [at, { text, titles }] of steps.entries()) {
      const handle = sketch.handles.add(handles.step(parent, text));
      let row = sketch.rowsByHandle.get(handle);
      if (at === steps.length - 1) row = this.#putLast(line, entry, own, text ? row : NONE);
      else if (row === NONE) {
        row = this.#put(line, { variants: titles }, []);
        sketch.mark(row, 'implied');
      }
      sketch.parents.set(row, parent);
      sketch.rowsByHandle.set(handle, row);
      parent = row;
    }
  }

  /** Notes a refusal as a fault of the line, and goes on. */
  attempt(line: number, work: () => void): void {
    try {
      work();
    } catch (error) {
      if (hasCode(error, 'too_large')) throw error;
      this.run.findings.refusal(this.#spot(line), error);
    }
  }

  warn(line: number, message: string, example?: string): void {
    this.run.findings.warn(this.#spot(line), message, example);
  }

  progress(): void {
    this.run.report('reading', this.run.sketch.size, null);
  }

  /** Fills in the ids of the folders at these paths, as far as the caller may know of them. */
  async resolve(references: Map<string, string | undefined>): Promise<void> {
    const { tree, caller, point } = this.run;
    const paths = [...references.keys()];
    for await (const batch of batchesOf(paths.length, (at) => paths[at])) {
      await tree.read(async (reader) => {
        for (const [at, found] of (await Promise.all(batch.map((path) => findFolder(reader, path)))).entries()) {
          if (found && canRead({ reader, caller, point }, found)) references.set(batch[at] ?? '', found.folder.id);
        }
      });
    }
  }

  #putLast(line: number, entry: Entry, own: readonly string[], known: number): number {
    const { sketch, findings } = this.run;
    if (known !== NONE && sketch.is(known, 'implied')) {
      sketch.mark(known, 'implied', false);
      return this.#put(line, entry, own, known);
    }
    if (known === NONE || hasIdentity(entry)) return this.#put(line, entry, own);
    const content = ({ type, variants }: Entry): string =>
      JSON.stringify([type, variants.map(({ title, ...rest }) => [title && comparableTitle(title), rest])]);
    if (content(sketch.entry(known)) === content(entry)) return known;
    const cure = 'Remove one of them, or leave out the columns that differ with --ignore.';
    throw unreadable(`This is the path of ${findings.where(sketch.spot(known))} again, with other values. ${cure}`);
  }

  /** A faulty row is added all the same, or its children would be faulty too. */
  #put(line: number, given: Entry, own: readonly string[], known?: number): number {
    const { sketch, findings, options } = this.run;
    const entry = options.idPrefix ? keptApart(given, options.idPrefix) : given;
    this.attempt(line, () => requireValid(entry, this.schema));
    const row = sketch.put(this.#spot(line), entry, known);
    sketch.mark(row, 'loose', !entry.externalId && !(entry.stored && entry.id));
    for (const text of own) {
      const handle = sketch.handles.add(text);
      const holder = sketch.rowsByHandle.get(handle);
      if (holder === NONE || text.startsWith('t')) sketch.rowsByHandle.set(handle, holder === NONE ? row : SEVERAL);
      else
        findings.fault(
          this.#spot(line),
          `The id ${quote(text.slice(1))} is on ${findings.where(sketch.spot(holder))} too.`,
        );
    }
    return row;
  }

  #spot(line: number): Spot {
    return { file: this.file, line };
  }
}

/** With a prefix, an export makes new folders beside its originals, so it claims none of their ids. */
function keptApart({ id: _, externalId, variants, ...rest }: Entry, prefix: string): Entry {
  return {
    ...rest,
    externalId: externalId && prefix + externalId,
    variants: variants.map(({ identifier: _, ...variant }) => variant),
  };
}

function requireValid({ externalId, name, type, variants, stored }: Entry, schema: Schema): void {
  requireText('id', ExternalId, externalId);
  if (name !== undefined) requireText('name', Name, name, false);
  for (const { title } of variants) requireText('title', Title, title);
  if (type !== undefined && !stored) schema.types.require(type);
}

function requireText(field: string, rule: z.ZodType, text: string | undefined, isFree = true): void {
  // The full check costs more than all the rest of a row, and short, plain text always passes it.
  if (text === undefined || (isFree && text.length < 500 && /^[^\0\p{Cs}]+$/u.test(text))) return;
  const issue = rule.safeParse(text).error?.issues[0];
  if (issue)
    throw fieldsError('invalid_file', [{ field: `The ${field} ${quote(text.slice(0, 50))}`, message: issue.message }]);
}
