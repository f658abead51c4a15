import { yieldToRequests } from '../../common/yield-to-requests.ts';
import type { ReadContext } from '../../tree/db/reader.ts';
import { canRead } from '../../tree/permissions/visibility.ts';
import { bodySourcesOf, contentOf, idsWithContent, type TextReader } from '../document/body-sources.ts';
import { rulesOf } from '../document/property-rules.ts';
import { propertyTexts } from '../document/property-texts.ts';
import type { Snippet } from '../responses.ts';
import type { Hydrated } from './hydrate.ts';
import type { Passages } from './passages.ts';

/** The characters that one answer reads for its snippets, and the first of them, which are searched thoroughly. */
const BUDGET = { all: 10_000_000, thorough: 400_000 };
const AT_ONCE = 10;

/** The snippets of each hit, from the texts that the caller may read. An item's searched properties count among those. */
export async function snippetsOf(
  context: ReadContext,
  readText: TextReader,
  hits: Hydrated['hits'],
  passages: Passages,
  hasBodies: boolean,
): Promise<Snippet[][]> {
  const { reader, caller, point } = context;
  const rules = rulesOf(reader.schema);
  const withContent = await idsWithContent(reader, hasBodies ? hits.map(({ lineage }) => lineage) : []);
  const textsOf = async ({ lineage, folder }: Hydrated['hits'][number]): Promise<string[]> => {
    const content = withContent.has(folder.id) ? await contentOf(reader, lineage) : [];
    const sources = hasBodies ? await bodySourcesOf({ reader, readText }, lineage, content, point) : [];
    const readable = sources.filter(
      ({ holder, included = holder, isPrivate }) =>
        !(isPrivate && caller.isPublic) && canRead(context, holder) && canRead(context, included),
    );
    const properties = Object.entries(folder.kind === 'folder' ? {} : folder.properties).flatMap(([key, value]) =>
      propertyTexts(value, rules.property(folder.type, key)),
    );
    return [...readable, ...properties].map(({ text }) => text);
  };
  const snippets: Snippet[][] = [];
  for (let length = 0; snippets.length < hits.length && length < BUDGET.all; ) {
    for (const texts of await Promise.all(hits.slice(snippets.length, snippets.length + AT_ONCE).map(textsOf))) {
      const own = texts.reduce((sum, text) => sum + text.length, 0);
      snippets.push(passages.of(texts, length < BUDGET.thorough));
      length += own;
      if (own > 20_000) await yieldToRequests();
    }
  }
  return snippets;
}
