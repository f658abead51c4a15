import { createReadStream } from 'node:fs';
import { hashOf } from '../../blobs/objects.ts';
import { FoldexError } from '../../common/errors.ts';
import type { Point } from '../../dimensions/space.ts';
import type { NodeType } from '../../schema/node-types.ts';
import type { Tree } from '../../tree/db/tree.ts';
import { shownVariant } from '../../tree/folders/views.ts';
import { ownVariant } from '../../tree/model/lineage.ts';
import type { Folder } from '../../tree/model/model.ts';
import { walk } from '../../tree/traversal/walk.ts';
import { clashesWith } from '../upload/titles.ts';
import { type LocalNode, refuseUnreadable } from './scan-paths.ts';

/** What an upload does with one local file or directory. */
export interface Step {
  readonly local: LocalNode;
  readonly action: 'create' | 'update' | 'mend' | 'keep';
  /** The node that it is in the tree, if there is one. */
  readonly id?: string;
  readonly children: Step[];
}

export interface Planning {
  readonly tree: Tree;
  /** The point that is written. */
  readonly point: Point;
  readonly type: NodeType;
  hasBytes(hash: string): Promise<boolean>;
}

/** Compares local files with the children of a folder; `undefined` stands for one that is yet to be made. */
export async function planUpload(
  planning: Planning,
  locals: LocalNode[],
  parentId: string | null | undefined,
): Promise<Step[]> {
  const { tree, point } = planning;
  const stored = await tree.read((reader) =>
    Promise.all(
      locals.map(async ({ title }) =>
        parentId === undefined
          ? undefined
          : (await clashesWith(reader, parentId, [{ key: point.key, title }]))[0]?.sibling,
      ),
    ),
  );
  const steps: Step[] = [];
  for (const [index, local] of locals.entries()) {
    const node = stored[index];
    if (node && (node.kind === 'file') === !!local.children) {
      const [is, has] = local.children ? ['directory', 'file'] : ['file', 'folder'];
      throw new FoldexError(
        'import_conflict',
        `${local.path} is a ${is}, and a ${has} has its title. Rename one of them.`,
      );
    }
    if (local.children) {
      const children = await planUpload(planning, local.children, node?.id);
      steps.push({ local, action: node ? 'keep' : 'create', id: node?.id, children });
    } else steps.push({ local, children: [], ...(await compareFile(planning, local, node)) });
  }
  return steps;
}

async function compareFile(
  planning: Planning,
  local: LocalNode,
  node: Folder | undefined,
): Promise<Pick<Step, 'action' | 'id'>> {
  const { tree, point, type } = planning;
  const hashOfLocal = (): Promise<string> => hashOf(createReadStream(local.path)).catch(refuseUnreadable);
  if (node) {
    const { file } = shownVariant(node, point);
    const isSame = file?.size === local.size && file.hash === (await hashOfLocal());
    if (!isSame) return { action: 'update', id: node.id };
    // Bytes that the storage has lost are sent again, which changes nothing else.
    if (await planning.hasBytes(file.hash)) return { action: 'keep', id: node.id };
    return { action: 'mend', id: node.id };
  }
  if (!type.filing) return { action: 'create' };
  // A filing rule has taken the earlier upload elsewhere, so only its bytes tell it.
  const hash = await hashOfLocal();
  const id = await tree.read(async (reader) => {
    for (const holder of await reader.holdersOf(hash))
      if (
        holder.type === type.name &&
        shownVariant(holder, point).file?.hash === hash &&
        (await reader.lineage(holder))
      )
        return holder.id;
    return undefined;
  });
  return { action: id ? 'keep' : 'create', id };
}

export function* allSteps(steps: readonly Step[]): Generator<Step> {
  for (const step of steps) {
    yield step;
    yield* allSteps(step.children);
  }
}

/** The files below the uploaded directories that were uploaded at the point, and that no local file stands for. */
export function surplusFiles({ tree, point }: Planning, steps: readonly Step[]): Promise<string[]> {
  const matched = new Set([...allSteps(steps)].map(({ id }) => id));
  return tree.read(async (reader) => {
    const ids: string[] = [];
    for (const { id, local } of steps) {
      const top = local.children && id && (await reader.lineage(id));
      for await (const batch of top ? walk(reader, top, { kinds: ['folder', 'file'] }) : []) {
        for (const { folder } of batch)
          if (folder.kind === 'file' && !matched.has(folder.id) && ownVariant(folder, point.key)) ids.push(folder.id);
      }
    }
    return ids;
  });
}
