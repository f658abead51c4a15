import type { Link } from '../../../tree/associations/associations.ts';
import type { Reader } from '../../../tree/db/reader.ts';
import type { FieldChange, Folder } from '../../../tree/model/model.ts';
import type { StagedFolder } from '../staging/staged-folder.ts';

/** The row's associations that the folder does not have yet. An import never removes one. */
export async function missingLinks(reader: Reader, folder: Folder | undefined, staged: StagedFolder): Promise<Link[]> {
  const { associations = [], stored, variants } = staged;
  if (!folder?.associationCount || associations.length === 0) return associations;
  const present = new Set((await reader.associationsOf([folder])).map(({ key, ref }) => `${key} ${ref}`));
  const has = (key: string | null, ref: string): boolean => present.has(`${key} ${ref}`);
  // Only a backup tells an association of the whole folder from one that each variant has.
  const holds = ({ key, ref }: Link): boolean =>
    !stored && (key === null ? variants.every((variant) => has(variant.key, ref)) : has(null, ref));
  return associations.filter((link) => !has(link.key, link.ref) && !holds(link));
}

export function linkChanges(links: readonly Link[]): FieldChange[] {
  return links.map(({ ref, key }) => ({ field: 'association', key: key ?? undefined, from: null, to: ref }));
}
