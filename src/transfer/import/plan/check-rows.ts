import { LIMITS, requireWithin } from '../../../common/limits.ts';
import { NEUTRAL } from '../../../dimensions/space.ts';
import { nameFrom } from '../../../text/names.ts';
import type { ReadContext } from '../../../tree/folders/locate.ts';
import { below, type Lineage } from '../../../tree/model/lineage.ts';
import type { FieldChange, Folder } from '../../../tree/model/model.ts';
import { changedFields } from '../../../tree/rules/folder-changes.ts';
import { hiddenPoints, requireNothingHidden, withinDepth } from '../../../tree/rules/place-rules.ts';
import { requireSize } from '../../../tree/rules/save-folder.ts';
import { type Run, rowBatches } from '../staging/import-context.ts';
import type { Entry } from '../staging/staged-folder.ts';
import { NONE } from '../staging/staging-table.ts';
import { checkNeighbours } from './check-neighbours.ts';
import type { Tally } from './import-summary.ts';
import { BLANK, merge } from './merge.ts';
import { linkChanges, missingLinks } from './missing-links.ts';
import type { Order } from './order-rows.ts';
import { requireReadRights, requireWriteRights } from './rights.ts';
import { OpenFolder } from './sibling-group.ts';

/** A row with its folder before and after. */
interface Step {
  row: number;
  entry: Entry;
  before: Lineage | undefined;
  after: Folder;
  /** `undefined` for a row that is only passed through: an anchor, or a faulty one. */
  fields?: FieldChange[];
  /** Reported only to a caller who may write there. */
  clash?: unknown;
}

/** Stands in for a faulty row, so that the rows below it are still checked. */
const STAND_IN: Folder = { ...BLANK, variants: [{ key: NEUTRAL, title: '', slug: '', properties: {} }] };

/**
 * Plays the import through without writing, and marks the rows that need a write.
 * Resolves to the rows (`NONE`: the place of the roots) whose children a backup has to put in order afterwards.
 */
export async function checkRows(run: Run, order: Order, tally: Tally): Promise<Set<number>> {
  const { sketch, findings, caller, point } = run;
  const open = [new OpenFolder(null)];
  const unordered = new Set<number>();
  let done = 0;
  for await (const rows of rowBatches(sketch, () => true, order.rows)) {
    await run.tree.read(async (reader) => {
      const scope = { reader, caller, point };
      for (const step of await Promise.all(rows.map((row) => prepare(run, scope, order, row)))) {
        const { row, entry, before, fields } = step;
        open.length = order.depths.get(row) + 1;
        const parent = open.at(-1) as OpenFolder;
        const hasChildren = order.firstChildren.get(row) !== NONE;
        // Rights and messages go by paths. The write makes the real name.
        const name =
          step.after.name || (hasChildren || !caller.admin ? nameFrom(step.after.variants[0]?.title ?? '') : '');
        const after = below(parent.lineage, name === step.after.name ? step.after : { ...step.after, name });
        if (hasChildren) open.push(new OpenFolder(after));
        if (!fields) continue;
        try {
          if (entry.stored && isOutOfOrder(parent, step) && isStored(run, sketch.parents.get(row)))
            unordered.add(sketch.parents.get(row));
          requireWriteRights(scope, before, after, fields);
          if (step.clash) throw step.clash;
          parent.admit(run, row, entry, after.folder, fields.length > 0);
          if (fields.length > 0) checkPlace(run, step, after);
          if (before && after.depth + before.folder.height > LIMITS.depth)
            await withinDepth(reader, before.folder, parent.lineage);
          sketch.mark(row, 'pending', fields.length > 0);
          tally.add(row, before, after, fields);
        } catch (error) {
          findings.refusal(sketch.spot(row), error);
        }
      }
    });
    done += rows.length;
    run.report('checking', done, order.rows.length);
  }
  return unordered;
}

async function prepare(run: Run, scope: ReadContext, order: Order, row: number): Promise<Step> {
  const { sketch, findings } = run;
  const { reader } = scope;
  const [entry, id, parent] = [sketch.entry(row), sketch.folderId(row), sketch.parents.get(row)];
  const before = id === undefined ? undefined : await reader.lineage(id);
  const step: Step = { row, entry, before, after: before?.folder ?? STAND_IN };
  if (sketch.is(row, 'anchor')) return step;
  const parentId = parent === NONE ? null : (sketch.folderId(parent) ?? `row ${parent}`);
  try {
    if (before) requireReadRights(scope, before, entry);
    const needed = sketch.keySets.keysOf(order.needed.get(row));
    const warn = (message: string, example?: string): void => findings.warn(sketch.spot(row), message, example);
    const after = { ...merge(run, before?.folder, { row, entry, needed, warn }), id: id ?? `row ${row}`, parentId };
    const links = entry.associations ? await missingLinks(reader, before?.folder, entry) : [];
    requireWithin('associations', after.associationCount + links.length, "The number of the folder's associations");
    const fields = [...changedFields(before?.folder ?? null, after), ...linkChanges(links)];
    Object.assign(step, { after, fields });
    const hasStoredParent = isStored(run, parent);
    if (fields.length > 0 && (hasStoredParent || before || entry.id)) {
      await checkNeighbours(run, reader, { row, entry, before: before?.folder, after, hasStoredParent }).catch(
        (clash) => {
          step.clash = clash;
        },
      );
    }
  } catch (error) {
    findings.refusal(sketch.spot(row), error);
  }
  return step;
}

function checkPlace({ schema, findings, sketch }: Run, { row, entry, before }: Step, after: Lineage): void {
  const { folder, parent } = after;
  requireSize(folder);
  // Only the first folder past the limit is a fault.
  if (after.depth === LIMITS.depth + 1) requireWithin('depth', after.depth, "The folder's depth");
  const isAllowed = !parent || schema.types.allowsChild(parent.folder.type, folder.type);
  if (entry.stored && !before) {
    // Settings that were forced on the original leave such folders, and its backup has to restore all the same.
    if (isAllowed && hiddenPoints(schema, after).length === 0) return;
    findings.warn(sketch.spot(row), 'Folders were restored that do not fit their parents; see "foldex check"');
    return;
  }
  requireNothingHidden(schema, before ?? null, after);
  const isNewPair = !before || before.folder.parentId !== folder.parentId || before.folder.type !== folder.type;
  if (parent && isNewPair) schema.types.requireAllowedChild(parent.folder.type, folder.type);
}

/** Notes a sibling that has been reordered since the backup. One that is new there lands last, which may be wrong too. */
function isOutOfOrder(parent: OpenFolder, { before, after, fields }: Step): boolean {
  if (before?.folder.parentId !== after.parentId) return true;
  const { position } = before.folder;
  if (position > parent.lastPosition) parent.lastPosition = position;
  else fields?.push({ field: 'position', from: position, to: parent.lastPosition });
  return position !== parent.lastPosition;
}

function isStored({ sketch }: Run, row: number): boolean {
  return row === NONE || sketch.folderId(row) !== undefined;
}
