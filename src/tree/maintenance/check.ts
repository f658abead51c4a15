import { quote } from '../../common/errors.ts';
import { runsByAssociations } from '../associations/associations.ts';
import { type Reader, topOf } from '../db/reader.ts';
import type { Tree } from '../db/tree.ts';
import { type Lineage, pathOf } from '../model/lineage.ts';
import { type Folder, TRASH } from '../model/model.ts';
import { type Fault, faultsOf, INVARIANTS, type Invariant, SiblingChecker } from '../rules/invariants.ts';
import { referencesOf } from '../rules/references.ts';
import { findEntry } from '../trash/trash.ts';
import { walk } from '../traversal/walk.ts';

const MAX_LISTED = 1000;

export interface Breach {
  folderId: string;
  /** `null` for a folder that is not live. */
  path: string | null;
  detail: string;
}

export interface CheckReport {
  ok: boolean;
  /** The number of live folders. */
  folders: number;
  /** Each invariant counts all its breaches, and lists the first thousand. */
  invariants: { name: Invariant; description: string; count: number; breaches: Breach[] }[];
  /** References to folders that are gone. They are no breach, since a restore may mend them. */
  danglingReferences: Breach[];
}

type Report = (folder: Folder, lineage: Lineage | null, fault: Fault) => void;

/** Tests every invariant on the tree as of one moment. */
export function checkTree(tree: Tree): Promise<CheckReport> {
  return tree.read(async (reader) => {
    const invariants = Object.entries(INVARIANTS).map(([name, description]) => ({
      name: name as Invariant,
      description,
      count: 0,
      breaches: [] as Breach[],
    }));
    const report: Report = (folder, lineage, [name, detail]) => {
      const invariant = invariants.find((candidate) => candidate.name === name);
      if (invariant && ++invariant.count <= MAX_LISTED)
        invariant.breaches.push({ folderId: folder.id, path: lineage && pathOf(lineage), detail });
    };
    const { folders, danglingReferences } = await checkLive(reader, report);
    await checkStored(reader, report);
    return { ok: invariants.every(({ count }) => count === 0), folders, invariants, danglingReferences };
  });
}

async function checkLive(reader: Reader, report: Report): Promise<Pick<CheckReport, 'folders' | 'danglingReferences'>> {
  const siblings = new SiblingChecker(reader.schema);
  const externalIds = new Set<string>();
  const danglingReferences: Breach[] = [];
  let folders = 0;
  for await (const batch of walk(reader, null, { trustHeights: false })) {
    for (const lineage of batch) {
      const { folder } = lineage;
      const faults = [...faultsOf(reader.schema, lineage), ...siblings.faultsOf(lineage)];
      if (folder.externalId !== null && externalIds.size === externalIds.add(folder.externalId).size) {
        faults.push(['unique-external-id', `another folder has the external id ${quote(folder.externalId)}`]);
      }
      for (const fault of faults) report(folder, lineage, fault);
      for (const [key, id] of referencesOf(reader.schema, folder)) {
        if (danglingReferences.length >= MAX_LISTED || (await reader.lineage(id))) continue;
        danglingReferences.push({
          folderId: folder.id,
          path: pathOf(lineage),
          detail: `${key} refers to ${id}, which is gone`,
        });
      }
    }
    folders += batch.length;
  }
  return { folders, danglingReferences };
}

/** Scans all stored folders for cycles, orphans and wrong counts, which a walk from the roots would miss. */
async function checkStored(reader: Reader, report: Report): Promise<void> {
  for (
    let page = await reader.snapshot.scan('', 1000);
    page.length > 0;
    page = await reader.snapshot.scan(page.at(-1)?.id ?? '', 1000)
  ) {
    const counts = new Map<string, number>();
    for (const run of runsByAssociations(page)) {
      for (const { folderId } of await reader.associations({ folderIds: run.map(({ id }) => id) })) {
        counts.set(folderId, (counts.get(folderId) ?? 0) + 1);
      }
    }
    const checks = page.map(async (folder) => {
      const ancestry = (await reader.ancestry(folder)) as Lineage;
      const { parentId } = topOf(ancestry);
      if (parentId !== null && parentId !== TRASH)
        report(folder, null, ['reaches-root', 'its ancestors form a ring, or one is missing']);
      if (folder.parentId === TRASH && !(await findEntry(reader, folder.id)))
        report(folder, null, ['reaches-root', 'it is trashed without an entry']);
      const count = counts.get(folder.id) ?? 0;
      if (count === folder.associationCount) return;
      report(folder, parentId === null ? ancestry : null, [
        'association-count',
        `it has ${count}, but counts ${folder.associationCount}`,
      ]);
    });
    await Promise.all(checks);
  }
}
