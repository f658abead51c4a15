import { hasCode } from '../../common/errors.ts';
import { fieldsError } from '../../common/parse.ts';
import type { NodeType } from '../../schema/node-types.ts';
import { checkedValues } from '../../schema/properties.ts';
import type { ReadContext } from '../db/reader.ts';
import { requireFolder } from '../folders/locate.ts';
import type { Json, Properties } from '../model/model.ts';

/** A caller's values, checked, and with each reference turned into the id of the folder that it names. */
export async function resolveProperties(
  context: ReadContext,
  type: NodeType,
  given: Properties = {},
): Promise<Properties> {
  const values: Record<string, Json> = { ...checkedValues(type, given) };
  for (const [key, value] of Object.entries(values)) {
    if (value === null || type.properties.get(key)?.type !== 'reference') continue;
    const idOf = async (ref: Json): Promise<string> => {
      try {
        return (await requireFolder(context, String(ref))).folder.id;
      } catch (error) {
        if (!hasCode(error, 'folder_not_found')) throw error;
        throw fieldsError('invalid_property', [{ field: `properties.${key}`, message: error.message.slice(0, -1) }]);
      }
    };
    values[key] = Array.isArray(value) ? await Promise.all(value.map(idOf)) : await idOf(value);
  }
  return values;
}
