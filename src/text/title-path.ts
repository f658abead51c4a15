const NOT_ASCII = /[^ -~]/;

/** Text as it is stored. */
export function cleanText(text: string): string {
  if (!NOT_ASCII.test(text)) return text.trim();
  // Ordering a run of combining marks takes quadratic time, so a run longer than any language has is done in parts.
  if (text.length <= 4000) return text.normalize('NFC').trim();
  return text
    .split(/(\p{M}{100})/u)
    .map((part) => part.normalize('NFC'))
    .join('')
    .trim();
}

export function escapeTitle(title: string): string {
  return title.replace(/[\\/]/g, '\\$&');
}

export function joinTitles(titles: readonly string[]): string {
  return `/${titles.map(escapeTitle).join('/')}`;
}

/** The titles of a title path, cleaned. Empty steps are skipped, and a `\` that escapes nothing is kept. */
export function splitTitles(titlePath: string): string[] {
  return (titlePath.match(/(?:\\[\\/]|[^/])+/g) ?? [])
    .map((step) => cleanText(step.replace(/\\([\\/])/g, '$1')))
    .filter((title) => title !== '');
}

export { comparableTitle, comparableTitleIn } from './equal-titles.ts';
