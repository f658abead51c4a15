import type { Scratch } from '../../storage/scratch-file.ts';
import { TextIndex } from '../../storage/text-index.ts';
import { isCode, share } from '../columns/values.ts';

/** The number of codes, spread over the file, by which a scheme is judged. */
const JUDGED = 5000;
const MAX_RANGES = 1000;
const MARKS = /[.\-–_/:\s]/g;
const RANGE = /^([A-Z]?\d+)\s?[-–]\s?([A-Z]?\d+)$/;
/** `A` or `XIV` among numbers: a section, which holds the top codes that follow it. */
const SECTION = /^([A-Z]{1,2}|[IVX]+)$/;

/** A way in which codes name their parents. */
export interface CodeScheme {
  /** Completes "The codes …". */
  readonly description: string;
  /** The share of the codes below the top whose parent is in the file. */
  readonly support: number;
  /** Whether the codes might as well be numbers that merely look alike. */
  readonly isDoubtful: boolean;
  /** Set where a parent is the code up to its last separator, whether or not the file has it. */
  readonly separator?: string;
  /** The key under which a code is found as a parent. */
  keyOf(code: string): string;
  /** The parent's key; `null` for a top code, and `undefined` for one that should have a parent and has none. */
  parentOf(code: string): string | null | undefined;
}

/** All the codes of a file, kept on disk, and the scheme that makes a tree of them, if there is one. */
export class CodeList {
  scheme: CodeScheme | undefined;
  /** Whether letters or Roman numerals stand among numeric codes. */
  hasSections = false;
  /** Whether each section stands right above its codes, which alone says which codes it holds. */
  areSectionsInPlace = false;
  readonly #codes: TextIndex;
  /** The codes without their marks, as `0111` for `01.11`. */
  readonly #bare: TextIndex;
  readonly #ranges: { code: string; from: string; to: string }[] = [];
  #sample: string[] = [];

  private constructor(scratch: Scratch) {
    [this.#codes, this.#bare] = [new TextIndex(scratch.file()), new TextIndex(scratch.file())];
  }

  /** With a `separator`, the scheme is not inferred. */
  static async read(codes: () => AsyncIterable<string[]>, scratch: Scratch, separator?: string): Promise<CodeList> {
    const list = new CodeList(scratch);
    for await (const batch of codes()) for (const code of batch) if (code && code.length <= 200) list.#add(code);
    const step = Math.max(1, list.#codes.size / JUDGED);
    const all = Array.from({ length: Math.min(JUDGED, list.#codes.size) }, (_, at) =>
      list.#codes.text(Math.floor(at * step)),
    );
    // Where most codes look like `10-20`, the hyphen is a separator.
    if (
      list.#ranges.filter(({ from }) => /^\d/.test(from)).length > list.#codes.size * 0.4 ||
      list.#ranges.length >= MAX_RANGES
    )
      list.#ranges.length = 0;
    if (share(all, (code) => /^\d/.test(code)) >= 0.5) list.#findSections();
    list.#sample = all.filter((code) => !list.isSection(code) && !list.#rangeOf(code));
    list.scheme = separator ? list.#segments(separator) : list.#inferScheme();
    return list;
  }

  isSection(code: string): boolean {
    return this.hasSections && SECTION.test(code);
  }

  has(code: string): boolean {
    return this.#codes.find(code) >= 0;
  }

  #add(spelling: string): void {
    const code = spelling.replace(/\.$/, '');
    const [, from = '', to = ''] = RANGE.exec(code) ?? [];
    if (from && from.length === to.length && from < to && this.#ranges.length < MAX_RANGES)
      this.#ranges.push({ code, from, to });
    this.#codes.add(code);
    this.#bare.add(bare(code));
  }

  #findSections(): void {
    const places = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ', 'II', 'III', 'IV']
      .map((code) => this.#codes.find(code))
      .filter((place) => place >= 0);
    this.hasSections = places.length > 1 || places[0] === 0;
    this.areSectionsInPlace = places.includes(0) && share(places, (place) => places.includes(place + 1)) < 0.3;
  }

  #inferScheme(): CodeScheme | undefined {
    const dotted = this.#sample.filter((code) => code.includes('.'));
    const dots = dotted.some((code) => this.has(code.slice(0, code.lastIndexOf('.'))) || /^\d+(\.\d+)+$/.test(code))
      ? this.#segments('.')
      : undefined;
    const prefixes = share(this.#sample, isCode) >= 0.9 ? this.#prefixes() : undefined;
    const padded = share(this.#sample, isCode) >= 0.9 ? this.#padded() : undefined;
    if (dots && dots.support >= 0.9) return prefixes && this.#extendsLastSegment(dotted) ? prefixes : dots;
    const others = ['-', '_', '/', ':']
      .filter((mark) => share(this.#sample, (code) => code.includes(mark)) >= 0.4)
      .map((mark) => this.#segments(mark));
    const found = [...others, padded, prefixes]
      .filter((scheme) => scheme !== undefined)
      .filter(({ support }) => support >= 0.5);
    const best =
      found.find(({ support, isDoubtful }) => support >= 0.9 && !isDoubtful) ??
      dots ??
      found.sort((a, b) => b.support - a.support)[0];
    const onlySections = {
      description: 'follow their sections',
      support: 1,
      isDoubtful: false,
      keyOf: bare,
      parentOf: () => null,
    };
    return best ?? (this.areSectionsInPlace ? onlySections : undefined);
  }

  /** `1.2.3` below `1.2`. Where the file has no `1`, `1.0` stands for it. */
  #segments(separator: string): CodeScheme {
    const keyOf = (spelling: string): string => {
      let code = spelling.endsWith(separator) ? spelling.slice(0, -separator.length) : spelling;
      for (
        let zero = /\.0{1,3}$/.exec(code);
        separator === '.' && zero && !this.has(code.slice(0, zero.index));
        zero = /\.0{1,3}$/.exec(code)
      )
        code = code.slice(0, zero.index);
      return code;
    };
    const parentOf = (code: string): string | null =>
      keyOf(code).slice(0, Math.max(0, keyOf(code).lastIndexOf(separator))) || this.#enclosingRange(keyOf(code));
    const keys = new Set(this.#sample.filter((code) => keyOf(code) !== code).map(keyOf));
    const parents = this.#sample.map(parentOf).filter((parent) => parent !== null);
    const support = share(parents, (parent) => this.has(parent) || keys.has(parent));
    const isDoubtful =
      separator !== '.' && (share(this.#sample, (code) => /\d/.test(code)) < 0.5 || parents.length < 2);
    return { description: `have steps parted by "${separator}"`, support, isDoubtful, separator, keyOf, parentOf };
  }

  /** Tells `01.11` below `01.1` from an outline's `1.11`, which follows `1.9` and `1.10`. */
  #extendsLastSegment(dotted: readonly string[]): boolean {
    const longer = dotted.filter((code) => /\.\d\d+$/.test(code));
    const stem = (code: string): string => code.slice(0, code.lastIndexOf('.') + 1);
    const extending = longer.filter((code) => this.has(code.slice(0, -1)));
    if (
      extending.length <= longer.length * 0.75 ||
      share(extending, (code) => this.has(`${stem(code)}9`) && this.has(`${stem(code)}10`)) >= 0.5
    )
      return false;
    const precedesShorter = (code: string): boolean =>
      this.#codes.find(stem(code) + (Number(code.at(-2)) + 1)) > this.#codes.find(code);
    return (
      extending.some((code) => code.startsWith('0') || precedesShorter(code)) ||
      new Set(extending.map((code) => code.slice(0, -1))).size >= 3
    );
  }

  /** `111` below `11`: the longest other code that the code starts with, or else the narrowest range that holds it. */
  #prefixes(): CodeScheme | undefined {
    const shortest = Math.min(
      ...this.#sample.map((code) => bare(code).length),
      ...this.#ranges.map(({ from }) => from.length),
    );
    const keyOf = (code: string): string => (this.#rangeOf(code) ? code : bare(code));
    const parentOf = (code: string): string | null | undefined => {
      const own = bare(code);
      for (let length = this.#rangeOf(code) ? 0 : own.length - 1; length >= shortest; length--) {
        if (this.#bare.find(own.slice(0, length)) >= 0 && !this.isSection(own.slice(0, length)))
          return own.slice(0, length);
      }
      return this.#enclosingRange(code) ?? (own.length > shortest && !this.#rangeOf(code) ? undefined : null);
    };
    return this.#judged('start with the codes of their parents', keyOf, parentOf);
  }

  /** `10101500` below `10100000`: codes of one length, filled up with zeros. */
  #padded(): CodeScheme | undefined {
    // The last digit of `03111000-2` is a check digit.
    const hasCheckDigit = share(this.#sample, (code) => /^\d{6,}-\d$/.test(code)) >= 0.95;
    const keyOf = (code: string): string => bare(hasCheckDigit ? code.replace(/-\d$/, '') : code);
    const keys = this.#sample.map(keyOf);
    const { length } = keys[0] ?? '';
    if (length < 3 || length > 20 || keys.some((key) => key.length !== length)) return undefined;
    const has = (key: string): boolean =>
      (hasCheckDigit ? [...'0123456789'].map((digit) => key + digit) : [key]).some(
        (other) => this.#bare.find(other) >= 0,
      );
    const stemOf = (key: string): string => key.replace(/0+$/, '');
    const filled = (key: string, cut: number): string => key.slice(0, cut).padEnd(length, '0');
    const end = Math.max(...keys.map((key) => stemOf(key).length));
    // A level has one digit, unless its numbers start with 0 (`01`, `001`) or its tens have no rows of their own.
    const deepest = keys.filter((key) => stemOf(key).length === end);
    const lead = (digits: number): number => share(deepest, (key) => /^0+$/.test(key.slice(end - digits, end - 1)));
    const tens = deepest.filter((key) => key[end - 2] !== '0');
    const width =
      end > 3 && lead(3) > 0.5 ? 3 : lead(2) > 0.1 || share(tens, (key) => has(filled(key, end - 1))) < 0.6 ? 2 : 1;
    const cuts = Array.from({ length: Math.ceil(end / width) - 1 }, (_, at) => end - (at + 1) * width);
    const supportOf = (cut: number): number => {
      const above = new Set(
        keys
          .filter((key) => stemOf(key).length > cut && /[^0]/.test(key.slice(Math.max(0, cut - width), cut)))
          .map((key) => filled(key, cut)),
      );
      return share([...above], has);
    };
    const levels = cuts.filter((cut) => supportOf(cut) >= 0.6);
    // The top level has all its rows. Else `31000000` would be below `30000000` wherever that happens to exist.
    while (levels.length > 0 && supportOf(levels.at(-1) ?? 0) < 0.95) levels.pop();
    if (levels.at(-1) === 3 && width === 2 && supportOf(2) >= 0.95) levels.push(2);
    const top = levels.at(-1);
    if (top === undefined) return undefined;
    const parentOf = (code: string): string | null | undefined => {
      const key = keyOf(code);
      const parent = levels
        .map((cut) => filled(key, cut))
        .find((other) => other !== key && /[^0]/.test(other) && has(other));
      return parent ?? (stemOf(key).length > top && /[^0]/.test(key.slice(0, top)) ? undefined : null);
    };
    const scheme = this.#judged('are filled up with zeros', keyOf, parentOf);
    // 100, 101, 200, 201 may be two levels, or numbers that were given out in blocks.
    return scheme && levels.length === 1 && length <= 4 ? { ...scheme, isDoubtful: true } : scheme;
  }

  /** Running numbers have prefixes and zeros too: 11 starts with 1. They give themselves away by filling their range. */
  #judged(description: string, keyOf: CodeScheme['keyOf'], parentOf: CodeScheme['parentOf']): CodeScheme | undefined {
    const parents = this.#sample.map(parentOf).filter((parent) => parent !== null);
    const support = share(parents, Boolean);
    const stem = /^\D*/.exec(this.#sample[0] ?? '')?.[0] ?? '';
    const digits = this.#sample.map((code) => (code.startsWith(stem) ? code.slice(stem.length) : ''));
    const isNumeric =
      digits.every((text) => /^\d+$/.test(text)) &&
      (digits.every((text) => !/^0\d/.test(text)) || digits.every((text) => text.length === digits[0]?.length));
    const numbers = isNumeric ? digits.map(Number).sort((a, b) => a - b) : [];
    const gaps = numbers.slice(1).map((number, at) => number - (numbers[at] ?? 0));
    // Numbers in steps of ten fill their range as well.
    const step = Math.min(10, ...gaps.map((gap) => (gap % 10 === 0 ? 10 : 1)));
    const density = isNumeric ? (this.#codes.size * step) / ((numbers.at(-1) ?? 0) - (numbers[0] ?? 0) + step) : 0;
    const parentCount = new Set(parents.filter(Boolean)).size;
    if (
      parentCount === 0 ||
      density > 0.8 ||
      (density > 0.5 && (support < 0.98 || parentCount < 3)) ||
      support < 2 * Math.min(density, 0.45)
    )
      return undefined;
    const isAscending =
      isNumeric &&
      digits.every((text, at) => Number(text) === numbers[at]) &&
      new Set(digits.map(({ length }) => length)).size > 1;
    if (isAscending && support < 0.9) return undefined;
    if (parentCount < 2 && density > (isAscending ? 0.1 : 0.4)) return undefined;
    const isDoubtful =
      density > 0.5 ||
      (parents.length < 2 && !this.hasSections) ||
      (parentCount < 2 && density > 0.1) ||
      (isAscending && parents.length < 10 && density > 0.1) ||
      (support < 1 && parents.length < 20);
    return { description, support, isDoubtful, keyOf, parentOf };
  }

  #rangeOf(code: string): { from: string; to: string } | undefined {
    return /[-–]/.test(code) ? this.#ranges.find((range) => range.code === code) : undefined;
  }

  /** The narrowest other range that holds a code or a range. */
  #enclosingRange(code: string): string | null {
    const { from, to } = this.#rangeOf(code) ?? { from: code, to: code };
    const holders = this.#ranges.filter(
      (range) =>
        range.code !== code &&
        range.from <= from.slice(0, range.from.length) &&
        to.slice(0, range.to.length) <= range.to,
    );
    return (
      holders.reduce<(typeof holders)[number] | undefined>(
        (best, range) => (!best || (range.from >= best.from && range.to <= best.to) ? range : best),
        undefined,
      )?.code ?? null
    );
  }
}

function bare(code: string): string {
  return code.replace(MARKS, '');
}
