import { hasCode } from '../../common/errors.ts';
import type { Point, Space } from '../../dimensions/space.ts';

const TAG = /^([a-z]{2,3})(?:[-_ ](?:[a-z]{2}|[a-z]{4}|\d{3})){0,2}$/i;
/** Codes of languages that in a header nearly always mean something else. */
const MISLEADING =
  /^(id|alt|new|sub|max|min|sum|cat|tag|raw|old|top|key|uri|url|doc|lab|man|pre|seo|src|add|est|pro)$/i;

const nameIn = (locale: string, code: string): string | undefined =>
  new Intl.DisplayNames([locale], { type: 'language', fallback: 'none' }).of(code)?.toLowerCase();

let codesByName: Map<string, string> | undefined;

/** The tag for `de_DE`, `deu`, `German` or `Deutsch`, in lower case. */
export function languageTag(spelling: string): string | undefined {
  const code = TAG.exec(spelling)?.[1];
  if (!code) return spelling.length < 4 ? undefined : languageNames().get(spelling.toLowerCase());
  const [base = code] = (Intl.getCanonicalLocales(code)[0] ?? code).split('-');
  if (MISLEADING.test(spelling) || base.length > 2 || !nameIn('en', base)) return undefined;
  return normal(base + spelling.slice(code.length));
}

export function isLanguage(spelling: string): boolean {
  return languageTag(spelling) !== undefined;
}

/** Whether the tag names no region, or the one where its language is most at home, as `de-DE` and `en-US` do. */
export function isMainRegion(spelling: string): boolean {
  const [language = 'und', region] = languageTag(spelling)?.split('-') ?? [];
  return !region || subtagsOf(new Intl.Locale(language).maximize()).includes(region);
}

function subtagsOf({ region = '', script = '' }: Intl.Locale): string[] {
  return [region.toLowerCase(), script.toLowerCase()];
}

export interface PointMatch {
  readonly point: Point;
  /** The spelling is the configured value itself, not just one of the same language. */
  readonly isExact: boolean;
}

/** The point that a header's qualifier means. The dimensions that it says nothing of are as in `base`. */
export function pointFor(qualifier: string, space: Space, base: Point): PointMatch | undefined {
  try {
    if (qualifier === 'none' || /[:=]/.test(qualifier)) return { point: space.point(qualifier), isExact: true };
    for (const name of Object.keys(space.dimensions).sort((a, b) => +(b === 'language') - +(a === 'language'))) {
      const found = valueFor(qualifier, name, space);
      if (found) return { point: space.point({ ...base.dim, [name]: found.value }), isExact: found.isExact };
    }
  } catch (error) {
    if (!hasCode(error, 'invalid_dimension')) throw error;
  }
  return undefined;
}

/** The value of a dimension that is spelled so or, failing that, is the one for that language. */
export function valueFor(
  spelling: string,
  name: string,
  space: Space,
): { value: string; isExact: boolean } | undefined {
  const values = Object.entries(space.dimensions[name]?.values ?? {});
  const exact = values.find(([value]) => normal(value) === normal(spelling));
  if (exact) return { value: exact[0], isExact: true };
  const tag = languageTag(spelling);
  if (!tag) return undefined;
  const tagged = values
    .filter(([, { locale }]) => locale || /^(lang|locale)/i.test(name))
    .map(([value, { locale, fallback }]) => ({ value, fallback, tag: languageTag(locale ?? value) ?? '' }));
  const wider = tagged
    .filter((other) => `${tag}-`.startsWith(`${other.tag}-`))
    .sort((a, b) => b.tag.length - a.tag.length);
  const narrower = tagged.filter((other) => other.tag.startsWith(`${tag}-`));
  const leading = narrower.filter(({ fallback }) => !narrower.some(({ value }) => value === fallback));
  const found = wider[0] ?? (leading.length === 1 ? leading[0] : undefined);
  return found && { value: found.value, isExact: false };
}

function normal(tag: string): string {
  return tag.toLowerCase().replace(/[_ ]/g, '-');
}

/** The names of the two-letter languages, in English and in themselves. */
function languageNames(): Map<string, string> {
  if (codesByName) return codesByName;
  const letters = [...'abcdefghijklmnopqrstuvwxyz'];
  const codes = Intl.Collator.supportedLocalesOf(letters.flatMap((first) => letters.map((second) => first + second)));
  codesByName = new Map(codes.flatMap((code) => ['en', code].map((locale) => [nameIn(locale, code) ?? code, code])));
  return codesByName;
}
