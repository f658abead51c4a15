import { localName, parseXml } from '../../formats/xml.ts';
import { type Findings, keywordsIn } from './findings.ts';

const MAX_VALUES = 5000;
/** XMP's wrappers around a property's values. */
const LISTS = /^(Alt|Bag|Seq|li)$/;

export type Properties = Map<string, string[]>;

/** The values of each element and attribute by its local name, as XMP and the zipped formats keep their metadata. */
export async function propertiesIn(xml: AsyncIterable<string> | Iterable<string>): Promise<Properties> {
  const properties: Properties = new Map();
  const path: string[] = [];
  let [count, isLeaf, isDefault] = [0, false, false];
  const add = (name: string, value: string): void => {
    if (!value.trim() || ++count > MAX_VALUES) return;
    const values = properties.get(name) ?? [];
    properties.set(name, values);
    values.splice(isDefault ? 0 : values.length, 0, value.trim());
  };
  await parseXml(xml, {
    open(name, attributes) {
      path.push(name);
      [isLeaf, isDefault] = [true, attributes['xml:lang'] === 'x-default'];
      for (const [key, value] of Object.entries(attributes)) if (!key.startsWith('xml')) add(localName(key), value);
    },
    close(_, text) {
      if (isLeaf) add(path.findLast((name) => !LISTS.test(name)) ?? '', text);
      isLeaf = false;
      path.pop();
    },
  });
  return properties;
}

/** Takes the Dublin Core properties, in which `subject` lists the keywords. */
export function describeByDublinCore(findings: Findings, properties: Properties): void {
  findings.describe({
    title: properties.get('title')?.[0],
    author: properties.get('creator')?.join(', '),
    keywords: properties.get('subject') ?? keywordsIn(properties.get('Keywords')?.[0]),
    description: properties.get('description')?.[0],
    copyright: properties.get('rights')?.[0],
  });
}
