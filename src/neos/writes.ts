import { quote } from '../common/errors.ts';
import { parse } from '../common/parse.ts';
import { resultOf } from '../jobs/result-of.ts';
import { FOLDER_TYPE } from '../schema/node-types.ts';
import { nameFrom } from '../text/names.ts';
import { NEOS_FOLDER_TYPE } from '../transfer/formats/neos-node.ts';
import { associate as tie, dissociate as untie } from '../tree/associations/associate.ts';
import { type WriteContext, writeContextAt } from '../tree/db/transaction.ts';
import { createFolder } from '../tree/folders/create-folder.ts';
import { requireFolder, requireParent, requireVisible } from '../tree/folders/locate.ts';
import { moveFolder } from '../tree/folders/move-folder.ts';
import { updateFolder } from '../tree/folders/update-folder.ts';
import { shownVariant } from '../tree/folders/views.ts';
import { below, type Lineage, ownVariant, pathOf } from '../tree/model/lineage.ts';
import type { Properties } from '../tree/model/model.ts';
import { Title } from '../tree/model/requests.ts';
import { requireRight } from '../tree/permissions/rights.ts';
import { adoptFolder } from '../tree/variants/adopt-folder.ts';
import { removeVariant } from '../tree/variants/remove-variant.ts';
import { failAs, neosFailure } from './failures.ts';
import { flagOf, type NeosRequest, pointOf, refOf } from './request.ts';

export interface Ok {
  ok: string;
}

/** Where a sibling has the name that the title gives, but no variant at the point, that folder gains one. */
export async function add(
  request: NeosRequest,
  parentToken: string,
  text: string,
  nodeType = request.settings.nodeType,
): Promise<Ok> {
  const { tree, caller, dim } = request;
  const [title, type] = [parse(Title, text), nodeType === NEOS_FOLDER_TYPE ? FOLDER_TYPE : nodeType];
  await tree.write(caller, async (tx) => {
    const { space, types } = tx.schema;
    if (!types.has(type)) throw neosFailure('invalidNodeType', `There is no node type ${quote(nodeType)}.`);
    let added: Lineage | undefined;
    for (const point of dim === 'all' ? space.points : [dim === 'none' ? space.neutral : pointOf(request, space)]) {
      const context = writeContextAt(tx, point);
      const parent = await requireParent(context, refOf(parentToken)).catch(
        failAs('parentNotFound', 'folder_not_found'),
      );
      requireRight(context, 'create', parent);
      const namesake = await tx.childNamed(parent?.folder.id ?? null, nameFrom(title));
      const known = added ?? (namesake && !namesake.kind ? below(parent, namesake) : undefined);
      if (known && ownVariant(known.folder, point.key))
        throw neosFailure('folderExists', `${pathOf(known)} exists already.`);
      const write = known
        ? updateFolder(context, known, { title })
        : createFolder(context, { title, type, parent: parent?.folder.id });
      added = await write.catch(failAs('parentNotFound', 'parent_not_in_dimension'));
    }
  });
  return { ok: 'folder added' };
}

export function title(request: NeosRequest, token: string, text?: string): Promise<Ok> {
  return onVisible(request, token, async (context, lineage) => {
    const title = parse(Title, text ?? lineage.folder.name);
    await updateFolder(context, lineage, { title });
    return { ok: `folder title set to "${title}"` };
  });
}

export async function remove(request: NeosRequest, token: string, recursive?: string): Promise<Ok> {
  const outcome = await onVisible(request, token, (context, lineage) => {
    const { neutral } = context.reader.schema.space;
    const isNeutral = lineage.folder.variants.every(({ key }) => key === neutral.key);
    return removeVariant(isNeutral ? { ...context, point: neutral } : context, lineage, flagOf(recursive));
  });
  await resultOf(request.jobs, outcome);
  return { ok: 'folder(s) removed' };
}

export async function adopt(request: NeosRequest, token: string, flag?: string): Promise<Ok> {
  const recursive = flagOf(flag);
  const outcome = await write(request, async (context) => {
    const lineage = await requireFolder(context, refOf(token));
    if (context.point === context.reader.schema.space.defaultPoint)
      throw neosFailure('cannotAdopt', 'Name another point than the default one.');
    if (!recursive && ownVariant(lineage.folder, context.point.key)) {
      throw neosFailure('variantExists', `${pathOf(lineage)} has a variant at ${context.point.label} already.`);
    }
    return adoptFolder(context, lineage, { from: {}, recursive }).catch(
      failAs('cannotAdopt', 'not_in_dimension', 'parent_not_in_dimension'),
    );
  });
  await resultOf(request.jobs, outcome);
  return { ok: 'folder(s) adopted' };
}

export function move(request: NeosRequest, token: string, target: string): Promise<Ok> {
  return onVisible(request, token, async (context, lineage) => {
    const parent = (await requireParent(context, refOf(target)))?.folder.id ?? null;
    if (parent === lineage.folder.parentId) throw neosFailure('targetIsParent', `${pathOf(lineage)} is there already.`);
    return { ok: pathOf(await moveFolder(context, lineage, { parent })) };
  });
}

export function property(request: NeosRequest, token: string, json?: string): Promise<Ok> {
  const input = json === undefined ? { resetProperties: true } : { properties: propertiesIn(request, json) };
  return onVisible(request, token, async (context, lineage) => {
    await updateFolder(context, lineage, input);
    return { ok: json === undefined ? 'properties cleared' : 'properties set' };
  });
}

export function associate(request: NeosRequest, token: string, targetToken: string, isRemoval?: string): Promise<Ok> {
  return onVisible(request, token, async (context, { folder }) => {
    const target = await requireVisible(context, refOf(targetToken));
    const identifier = shownVariant(folder, context.point).identifier ?? folder.id;
    if (!flagOf(isRemoval)) {
      // A variant made for this alone would cut the target off from the one that it falls back to.
      await tie(context, target, identifier, !!ownVariant(target.folder, context.point.key));
      return { ok: 'association set' };
    }
    for (const ref of new Set([identifier, folder.id])) {
      const holdsEverywhere = (await context.reader.associations({ folderIds: [target.folder.id], ref })).some(
        ({ key }) => key === null,
      );
      await untie(context, await requireFolder(context, target.folder.id), ref, !holdsEverywhere);
    }
    return { ok: 'association cleared' };
  });
}

async function write<T>(request: NeosRequest, run: (context: WriteContext) => Promise<T>): Promise<T> {
  return (await request.tree.write(request.caller, (tx) => run(writeContextAt(tx, pointOf(request, tx.schema.space)))))
    .value;
}

function onVisible<T>(
  request: NeosRequest,
  token: string,
  run: (context: WriteContext, lineage: Lineage) => Promise<T>,
): Promise<T> {
  return write(request, async (context) => run(context, await requireVisible(context, refOf(token))));
}

function propertiesIn({ settings }: NeosRequest, json: string): Properties {
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch (error) {
    throw neosFailure('notJson', `The properties are not JSON: ${(error as Error).message}.`);
  }
  // PHP writes an empty map as `[]`.
  if (typeof value !== 'object' || value === null || (Array.isArray(value) && value.length > 0)) {
    throw neosFailure('lacksKeys', 'The properties have no keys. Write them as {"color":"red"}.');
  }
  const builtIn = [settings.titlePropertyKey, settings.titlePathPropertyKey, settings.associationsPropertyKey];
  return Object.fromEntries(Object.entries(value).filter(([key]) => !builtIn.includes(key)));
}
