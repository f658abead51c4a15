import type { ImportOptions } from '../../../options.ts';
import type { Scratch } from '../../../storage/scratch-file.ts';
import { TextIndex } from '../../../storage/text-index.ts';
import { TextList } from '../../../storage/text-list.ts';
import { namedColumns } from '../find-header.ts';
import type { FolderRecords } from '../input.ts';
import { jsonValues, type KeyPath } from '../json/json-values.ts';
import { type Cell, isObject, textOf } from '../table.ts';
import type { TextFile } from '../text/text-file.ts';
import { conceptRecords } from './concepts.ts';
import { Graph } from './graph.ts';

const ID_KEYS = ['@id', 'uri', 'id', 'qcode'];
const LINKS = /^(broader|narrower|hasTopConcept|type)$/;
const TEXTS = /Label$|^label$|^literalForm$|^notation$|^definition$|[nN]ote$|^example$/;

/** JSON-LD, JSKOS and their kin. Without `@id` or `uri`, objects with a `prefLabel` are read as any other list. */
export function isSkosJson(head: string, options: ImportOptions): boolean {
  const isLinkedData = /"(@id|@graph|@context|uri)"\s*:/.test(head) || head.includes('skos/core#');
  return isLinkedData && /prefLabel"\s*:|skos\/core#/.test(head) && namedColumns(options).length === 0;
}

/** Reads keys by their local names. A context is never fetched, so the terms have to be named as in SKOS. */
export async function jsonConcepts(text: TextFile, scratch: Scratch): Promise<FolderRecords> {
  const graph = new Graph(scratch);
  const [otherIds, subjects] = [new TextIndex(scratch.file()), new TextList(scratch.file())];
  // A top-level list under a key of SKOS belongs to the top object, and has to stay in it.
  const isNode = (keyPath: KeyPath): boolean =>
    keyPath.length < 2 ||
    (keyPath.length === 2 && ![LINKS, TEXTS, /^context$/].some((names) => names.test(localName(String(keyPath[0])))));
  let blanks = 0;

  const subjectOf = (id: string): string => (otherIds.find(id) < 0 ? id : subjects.get(otherIds.find(id)));
  const visit = (node: Cell, line: number, keyedAs?: string): string => {
    if (!isObject(node)) return subjectOf(textOf(node));
    const [id = keyedAs ?? `_:${blanks++}`] = node.type === 'uri' ? [textOf(node.value)] : idsOf(node);
    for (const [key, cell] of Object.entries(node)) {
      const predicate = localName(key);
      for (const value of predicate === 'context' ? [] : [cell].flat()) {
        if (LINKS.test(predicate)) graph.add(id, { predicate, value: visit(value, line) }, line);
        else if (!TEXTS.test(predicate) && isObject(value))
          visit(value, line, /^https?:/.test(key) && !Array.isArray(cell) ? key : undefined);
        else if (
          isObject(value) &&
          (idsOf(value).length > 0 || Object.keys(value).some((name) => localName(name) === 'literalForm'))
        )
          graph.add(id, { predicate, value: visit(value, line) }, line);
        else if (TEXTS.test(predicate))
          for (const literal of literalsOf(value)) graph.add(id, { predicate, ...literal }, line);
      }
    }
    return id;
  };

  // A concept may have two ids, and be referred to by either before it is defined.
  for await (const batch of jsonValues(text, isNode)) {
    for (const { value } of batch) {
      const [id = '', ...others] = new Set(isObject(value) ? idsOf(value) : []);
      for (const other of others.filter((known) => otherIds.find(known) < 0)) {
        otherIds.add(other);
        subjects.push(id);
      }
    }
  }
  for await (const batch of jsonValues(text, isNode)) for (const { value, line } of batch) visit(value, line);
  return conceptRecords(graph, scratch);
}

function idsOf(node: Record<string, Cell>): string[] {
  return ID_KEYS.map((key) => textOf(node[key])).filter(Boolean);
}

function localName(key: string): string {
  return key.slice(Math.max(...['#', ':', '/', '@'].map((mark) => key.lastIndexOf(mark))) + 1);
}

/** `"text"`, `{"@value": "text", "@language": "en"}`, or a map of languages to a text or a list of them. */
function literalsOf(value: Cell): { value: string; language: string }[] {
  if (!isObject(value)) return [{ value: textOf(value), language: '' }];
  const text = value['@value'] ?? value.value;
  if (text !== undefined)
    return [{ value: textOf(text), language: textOf(value['@language'] ?? value.lang ?? value.language) }];
  return Object.entries(value).flatMap(([language, texts]) =>
    [texts].flat().map((item) => ({ value: textOf(item), language: /^(@none|und)$/.test(language) ? '' : language })),
  );
}
