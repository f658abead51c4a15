import { cleanText, comparableTitle, splitTitles } from '../../../text/title-path.ts';
import { invalidFile } from '../diagnostics.ts';

/** Likeliest first. */
const SEPARATORS = ['>', '»', '›', '→', '/', '\\', '|', '::'];
/** The value of `--separator` that makes each path a single title. */
export const NO_SEPARATOR = 'none';
const ARROW = ' > ';
/** A path that was copied from a web page has no-break spaces. */
const ARROW_PATTERN = /\s>\s/;

export function stepsOf(path: string, separator: string): string[] {
  if (separator === '/') return splitTitles(path);
  const steps = separator === NO_SEPARATOR ? [path] : path.split(separator === ARROW ? ARROW_PATTERN : separator);
  return steps.map(cleanText).filter(Boolean);
}

/** Whether the text contains ` > `, which marks a path, since titles do not contain it. */
export function hasArrow(text: string): boolean {
  return ARROW_PATTERN.test(text);
}

export function hasSeparator(path: string): boolean {
  return SEPARATORS.some((separator) => path.includes(separator));
}

/** Whether texts that might be titles are paths: one has an arrow, or starts with another and a separator. */
export function arePaths(texts: readonly string[]): boolean {
  return texts.some(hasArrow) || SEPARATORS.some((separator) => evidenceFor(texts, separator).listed > 0);
}

/** The greatest share of the texts that are another of them, a separator and one more step. */
export function listedShare(texts: readonly string[]): number {
  const used = SEPARATORS.filter((separator) => texts.some((text) => text.includes(separator)));
  return Math.max(0, ...used.map((separator) => evidenceFor(texts, separator).listed)) / Math.max(1, texts.length);
}

/**
 * The separator under which most paths have a parent or a sibling among the others. Where every folder has an id, and
 * so a line of its own, a slash that gives no path a listed parent may as well be part of a title.
 */
export function separatorOf(paths: readonly string[], haveIds: boolean): string {
  if (paths.length > 0 && paths.every((path) => path.startsWith('/'))) return '/';
  const spaced = (mark: string): string => (mark === '>' && isSpaced(paths) ? ARROW : mark);
  const marks = ['->', '>>'].filter((mark) => paths.some((path) => path.includes(mark)));
  const candidates = [...marks, ...SEPARATORS.map(spaced)]
    .map((separator) => ({ separator, ...evidenceFor(paths, separator) }))
    .filter(({ split }) => split > 0)
    .sort((a, b) => b.listed + b.shared - a.listed - a.shared);
  const [best] = candidates;
  if (!best) return paths.some((path) => path.startsWith('/')) ? '/' : NO_SEPARATOR;
  const arrow = candidates.find(({ separator }) => /[>»›→]/.test(separator));
  if (arrow && (arrow.split >= best.split || arrow.listed > best.listed)) return arrow.separator;
  const isUsual = best.separator === '/' || best.shared > 0;
  if ((isUsual && !haveIds) || best.listed > 0 || best.split === paths.length) return best.separator;
  throw invalidFile(
    `It is unclear whether "${best.separator}" parts the steps of a path or belongs to titles. ` +
      `Give --separator "${best.separator}" or --separator ${NO_SEPARATOR}.`,
  );
}

/** Where the steps are parted by ` > `, a bare `>` is text, as in `Size >5 kg`. */
function isSpaced(paths: readonly string[]): boolean {
  const bare = paths.filter((path) => /\S>|>\S/.test(path));
  return paths.filter(hasArrow).length >= bare.length;
}

function evidenceFor(paths: readonly string[], separator: string): { split: number; listed: number; shared: number } {
  const all = paths.map((path) => stepsOf(comparableTitle(path), separator));
  const known = new Set(all.map((steps) => steps.join('\n')));
  const parents = all.filter((steps) => steps.length > 1).map((steps) => steps.slice(0, -1).join('\n'));
  return {
    split: parents.length,
    listed: parents.filter((parent) => known.has(parent)).length,
    shared: parents.length - new Set(parents).size,
  };
}
