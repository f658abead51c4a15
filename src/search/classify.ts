import { LIMITS } from '../common/limits.ts';
import { memo } from '../text/memo.ts';
import { cut } from '../text/tokens.ts';
import type { SearchQuery } from './requests.ts';
import type { Hit, SearchAnswer } from './responses.ts';

export type Candidate = Pick<Hit, 'id' | 'externalId' | 'titlePath' | 'score'>;

/** `null` where too few folders fit. */
export interface Classification {
  readonly best: Candidate | null;
  readonly runnerUp: Candidate | null;
}

/** Searches that wait at the same time share their reads of the tree. */
const AT_ONCE = 8;

/** Answers each text with its best folder by `match=best`, in order. Of a long text, its start counts. */
export function classifier(
  search: (query: SearchQuery) => Promise<SearchAnswer>,
): (texts: readonly string[]) => AsyncGenerator<Classification> {
  const classify = memo(async (q): Promise<Classification> => {
    const { items } = q === '' ? { items: [] } : await search({ q, match: 'best', limit: 2 });
    const [best = null, runnerUp = null] = items.map(({ id, externalId, titlePath, score }) => ({
      id,
      externalId,
      titlePath,
      score,
    }));
    return { best, runnerUp };
  }, 5000);
  return async function* (texts) {
    for (let start = 0; start < texts.length; start += AT_ONCE) {
      const queries = texts
        .slice(start, start + AT_ONCE)
        .map((text) => cut(text.replace(/\p{Cc}/gu, ' ').trim(), LIMITS.queryLength));
      yield* await Promise.all(queries.map(classify));
    }
  };
}
