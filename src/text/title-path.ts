const NO_BREAK_SPACES = /[\u00a0\u2007\u202f]/g;

/** Text as it is stored. */
export function cleanText(text: string): string {
  return text.normalize('NFC').trim();
}

/** Two titles are equal when this is. */
export function comparableTitle(title: string): string {
  return title.toLowerCase().normalize('NFC').replace(NO_BREAK_SPACES, ' ');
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
