import type { Schema } from '../../schema/schema.ts';
import type { PropertySettings } from '../../schema/settings.ts';
import { rulesOf } from '../document/property-rules.ts';
import { fieldKey, RESERVED_KEYS } from '../document/values.ts';
import type { FileKey } from '../requests.ts';

/** A property or a fact of a file: what can be filtered, counted and sorted by value. */
export interface Attribute {
  /** Names its filter in a refusal. */
  readonly parameter: string;
  /** Its key in a document's `values` and `ranks`. */
  readonly field: string;
  /** The types that are declared for it. */
  readonly types: readonly PropertySettings['type'][];
}

/** Who asks. */
export interface Asker {
  readonly schema: Schema;
  readonly isPublic: boolean;
}

const FILE_TYPES: Record<FileKey, PropertySettings['type']> = {
  mediaType: 'keyword',
  size: 'number',
  hash: 'keyword',
  width: 'number',
  height: 'number',
  pages: 'number',
  taken: 'date',
  keywords: 'keyword',
  author: 'keyword',
};

/** The attribute that `properties.KEY` or `file.KEY` names. To the public, a node has no private property. */
export function attributeOf(name: string, { schema, isPublic }: Asker): Attribute | undefined {
  const [, group, key = ''] = /^(properties|file)\.(.*)$/s.exec(name) ?? [];
  if (group === 'file' && Object.hasOwn(FILE_TYPES, key)) {
    return { parameter: name, field: RESERVED_KEYS.file(key), types: [FILE_TYPES[key as FileKey]] };
  }
  if (group !== 'properties') return undefined;
  const rules = rulesOf(schema);
  const field = isPublic && rules.isPrivate(key) ? RESERVED_KEYS.public(key) : fieldKey(key);
  return { parameter: `filter.${key}`, field, types: rules.declaredTypes(key) };
}
