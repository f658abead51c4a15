import type { z } from 'zod';
import type { Point } from '../../dimensions/space.ts';
import { propertiesAt, splitShared, withoutFallbacks } from '../../schema/properties.ts';
import { copyVariantAssociations } from '../associations/associations.ts';
import type { Transaction, WriteContext } from '../db/transaction.ts';
import { requireKnown, requireShown } from '../folders/locate.ts';
import { type Lineage, ownVariant, pathOf, variantAt } from '../model/lineage.ts';
import type { Folder } from '../model/model.ts';
import { DimInput, RecursiveInput } from '../model/requests.ts';
import { Adopted, type Outcome } from '../model/responses.ts';
import { defineOperation } from '../operations/operation.ts';
import { may } from '../permissions/caller.ts';
import { requireRight } from '../permissions/rights.ts';
import { saveFolder } from '../rules/save-folder.ts';
import { hasTitle, prefetchSiblings } from '../rules/sibling-rules.ts';
import { startStep, startTask, type Task, type TaskState } from '../tasks/task.ts';
import { type Frame, Traversal } from '../traversal/traversal.ts';
import { copiedTo, withVariant } from './variants.ts';

export const AdoptInput = RecursiveInput.extend({ from: DimInput });
export type AdoptInput = z.input<typeof AdoptInput>;

export const adoptOperation = defineOperation({
  name: 'adopt',
  args: ['folder'],
  input: AdoptInput,
  output: Adopted,
  bulk: true,
  run: (context, input, folder) => adoptFolder(context, folder, input),
  outcomeOf: (outcome) => outcome,
});

interface AdoptState extends TaskState, Adopted {
  from: string;
  to: string;
  stack: Frame<null>[];
}

/** Copies the variants read at one point to the context's point, where that has none of its own. */
export async function adoptFolder(
  context: WriteContext,
  lineage: Lineage,
  input: AdoptInput,
): Promise<Outcome<Adopted>> {
  const { reader: tx, point: to } = context;
  const from = tx.schema.space.point(input.from);
  requireRight(context, 'adopt', lineage);
  const source = { ...context, point: from };
  requireShown(source, requireKnown(source, lineage, pathOf(lineage)), pathOf(lineage));
  const { id } = lineage.folder;
  const adopted = await adoptOne(tx, lineage.folder, from, to);
  const stack = input.recursive ? [{ id, note: null }] : [];
  return startTask(tx, adoptTask, { folderId: id, done: 1, adopted, from: from.label, to: to.label, stack });
}

export const adoptTask: Task<AdoptState, Adopted> = {
  kind: 'adopt',
  async step(tx, state) {
    const [from, to] = [tx.schema.space.point(state.from), tx.schema.space.point(state.to)];
    const traversal = new Traversal(tx, state.stack, (children) =>
      Promise.all(children.map((child) => prefetchSiblings(tx, child))),
    );
    for (const hasRoom = startStep(tx, () => state.done); hasRoom(); ) {
      const visit = await traversal.next();
      if (!visit) return { adopted: state.adopted };
      const { folder } = visit.lineage;
      if (visit.kind === 'end') continue;
      state.done++;
      if (!variantAt(folder, from) || !(await tx.lineage(folder))) continue;
      const isOutOfReach =
        folder.kind && !(may(tx.caller, 'read', visit.lineage, from) && may(tx.caller, 'adopt', visit.lineage, to));
      if (isOutOfReach) continue;
      state.adopted += await adoptOne(tx, folder, from, to);
      traversal.open(folder.id, null);
    }
    return undefined;
  },
};

async function adoptOne(tx: Transaction, folder: Folder, from: Point, to: Point): Promise<0 | 1> {
  const read = variantAt(folder, from);
  if (!read || ownVariant(folder, to.key)) return 0;
  const type = tx.schema.types.of(folder.type);
  const values = to.chain.includes(read.key)
    ? withoutFallbacks(type, read)
    : { ...read, properties: splitShared(type, propertiesAt(type, folder, read, from)).own };
  // An adopted variant is there to be translated, and its slug is to follow its next title.
  const { slugFixed: _, ...variant } = copiedTo(values, to);
  await saveFolder(tx, withVariant(folder, variant), {
    tolerate: ({ sibling, title }) => hasTitle(sibling, from, title),
  });
  await copyVariantAssociations(tx, folder.id, read.key, to.key);
  return 1;
}
