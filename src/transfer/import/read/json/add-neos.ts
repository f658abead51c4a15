import { z } from 'zod';
import { quote } from '../../../../common/errors.ts';
import { parse } from '../../../../common/parse.ts';
import { NEUTRAL, type Space } from '../../../../dimensions/space.ts';
import { FOLDER_TYPE } from '../../../../schema/node-types.ts';
import { nameFrom } from '../../../../text/names.ts';
import { cleanText } from '../../../../text/title-path.ts';
import { Properties, Ref } from '../../../../tree/model/requests.ts';
import { valueFor } from '../../../formats/languages.ts';
import { NEOS_FOLDER_TYPE, type NeosKeys } from '../../../formats/neos-node.ts';
import { invalidFile } from '../../diagnostics.ts';
import type { FileStager } from '../../staging/file-stager.ts';
import { handles, type StagedFolder } from '../../staging/staged-folder.ts';
import { isObject, plain } from '../table.ts';
import type { TextFile } from '../text/text-file.ts';
import type { JsonOutline } from './json-outline.ts';
import { jsonValues, type KeyPath } from './json-values.ts';

/** PHP writes an empty map as a list, and a list with gaps as a map. */
const EmptyMap = z.tuple([]).transform(() => ({}));
const Refs = z.preprocess((value) => (isObject(value) ? Object.values(value) : (value ?? [])), z.array(Ref));

const Node = z.object({
  path: z.string().optional(),
  name: z.string().min(1),
  nodeType: z.string().min(1),
  variants: z
    .array(
      z.object({
        identifier: Ref.optional(),
        dimensions: z.union([EmptyMap, z.record(z.string(), z.array(z.string()).min(1))]),
        properties: z.union([EmptyMap, Properties]),
      }),
    )
    .min(1),
  children: z.union([z.array(z.unknown()), z.strictObject({})]).optional(),
});

export function isNeos({ top, firstItem }: JsonOutline): boolean {
  const node = Array.isArray(top) ? firstItem : top;
  return isObject(node) && 'variants' in node && 'nodeType' in node;
}

/** Adds the folders of a Neos.Folder export, or of a list of them, and resolves to their number. */
export async function addNeos(text: TextFile, { top }: JsonOutline, stager: FileStager): Promise<number> {
  const start = Array.isArray(top) ? 1 : 0;
  const isNode = (keyPath: KeyPath): boolean =>
    keyPath.length % 2 === start && keyPath.slice(start).every((key, at) => key === (at % 2 ? 0 : 'children'));
  let count = 0;
  for await (const batch of jsonValues(text, isNode)) {
    for (const { line, value, keyPath, own, holder } of batch) {
      count += 1;
      stager.attempt(line, () => {
        const node = parse(Node, plain(value), 'invalid_file');
        const above =
          stager.options.under === undefined ? node.path?.slice(0, Math.max(0, node.path.lastIndexOf('/'))) : '';
        const parent =
          keyPath.length > start ? handles.place(stager.file, holder ?? 0) : above ? handles.path(above) : null;
        stager.add(line, stagedFolderOf(node, stager, line), [handles.place(stager.file, own)], parent);
      });
    }
    stager.progress();
  }
  return count;
}

function stagedFolderOf(node: z.output<typeof Node>, stager: FileStager, line: number): StagedFolder {
  const keys: NeosKeys = stager.context.neosKeys;
  const variants = node.variants.map(({ identifier, dimensions, properties: all }) => {
    const {
      [keys.titlePropertyKey]: title,
      [keys.titlePathPropertyKey]: _,
      [keys.associationsPropertyKey]: refs,
      ...properties
    } = all as z.output<typeof Properties>;
    const key = keyOf(dimensions, stager.schema.space);
    return {
      key,
      title: cleanText(String(title ?? '')) || node.name,
      identifier,
      properties,
      refs: parse(Refs, refs, 'invalid_file'),
    };
  });
  if (new Set(variants.map(({ key }) => key)).size < variants.length) {
    throw invalidFile('Two variants fall on the same point. Add their values to the dimensions in the settings.');
  }
  const sets = variants.map(({ refs }) => new Set(refs));
  const isCommon = (ref: string): boolean => sets.every((set) => set.has(ref));
  const associations = variants.flatMap(({ key }, at) =>
    [...(sets[at] ?? [])]
      .filter((ref) => at === 0 || !isCommon(ref))
      .map((ref) => ({ ref, key: isCommon(ref) ? null : key })),
  );
  const name = nameFrom(node.name);
  if (name !== node.name)
    stager.warn(line, 'Names were changed to a-z, 0-9 and single hyphens', `${quote(node.name)} is ${name}`);
  const type = node.nodeType === NEOS_FOLDER_TYPE ? FOLDER_TYPE : node.nodeType;
  return { name, type, variants: variants.map(({ refs: _, ...variant }) => variant), associations };
}

/** A dimension's list may go on with fallbacks; its first value counts. */
function keyOf(dimensions: Record<string, string[]>, space: Space): string {
  const pairs = Object.entries(dimensions).map(([name, [value = '']]) => [
    name,
    valueFor(value, name, space)?.value ?? value,
  ]);
  return pairs.length === 0 ? NEUTRAL : space.point(Object.fromEntries(pairs)).key;
}
