import type { LocalFile } from '../plugin.ts';
import { type Findings, keywordsIn } from './findings.ts';
import { headOf } from './plain-text.ts';
import { decodeCodePage } from './windows-code-pages.ts';

const MAX_BYTES = 200 * 1024 * 1024;
const MAX_DEPTH = 2000;
const TOKEN = /\\([a-z]{1,32})(-?\d{1,10})? ?|\\'([\da-f]{2})|\\(.)|([{}])|([^\\{}\r\n]+)|[\r\n]+/gis;

/** The code page of each `\fcharset`. */
// biome-ignore format: a table
const CHARSETS: Record<number, number> = {
  77: 10000, 128: 932, 129: 949, 134: 936, 136: 950, 161: 1253, 162: 1254, 163: 1258, 177: 1255, 178: 1256, 186: 1257,
  204: 1251, 222: 874, 238: 1250, 254: 437, 255: 850,
};
const CHARACTERS = new Map([
  ...'par line sect page column row nestrow \n \r'.split(' ').map((word) => [word, '\n'] as const),
  ...'tab cell nestcell emspace enspace qmspace ~'.split(' ').map((word) => [word, ' '] as const),
  ...Object.entries({
    emdash: '—',
    endash: '–',
    bullet: '•',
    lquote: '‘',
    rquote: '’',
    ldblquote: '“',
    rdblquote: '”',
    _: '-',
  }),
]);
const INFO = new Map(
  Object.entries({ title: 'title', author: 'author', keywords: 'keywords', doccomm: 'description' }),
);
/** Groups that hold no text for a reader. So do all that are marked `\*`, but for those in `ASIDES`. */
const UNSEEN =
  /^(fonttbl|colortbl|stylesheet|info|pict|objdata|fldinst|listtext|pntext|nonshppict|sn|sv|xe|tc|shprslt|nonesttables)$/;
const ASIDES = /^(footnote|annotation|shptxt|dptxbxtext|(header|footer)[lrf]?)$/;
/** Marked groups with text further in. */
const WRAPPERS = /^(shpinst|shp|shpgrp|do|ud)$/;

interface Group {
  /** Where text goes: `body`, `aside`, a key of the metadata, or nowhere. */
  target: string | undefined;
  font: number;
  /** How many characters follow each `\u` for readers that know no Unicode. */
  fallbackLength: number;
}

export function readRtf(file: LocalFile, findings: Findings): void {
  if (file.size > MAX_BYTES) findings.problem = `Only the first ${MAX_BYTES} bytes were read.`;
  const { body = '', aside = '', keywords, ...info } = new RtfReader().read(headOf(file, MAX_BYTES).toString('latin1'));
  findings.describe({ ...info, keywords: keywordsIn(keywords) });
  findings.write(`${body}\n${aside}`);
}

class RtfReader {
  readonly #texts: Record<string, string> = {};
  readonly #outer: Group[] = [];
  readonly #fontPages = new Map<number, number>();
  #group: Group = { target: 'body', font: -1, fallbackLength: 1 };
  #codePage = 1252;
  #defaultFont = 0;
  /** Bytes that wait to be decoded together, since a character may take two. */
  #bytes = '';
  #toSkip = 0;
  #isMarked = false;

  read(source: string): Record<string, string> {
    const tokens = new RegExp(TOKEN);
    for (let token = tokens.exec(source); token; token = tokens.exec(source)) {
      const [, word, parameter, hex, symbol, brace, run] = token;
      if (hex) this.#addBytes(String.fromCharCode(Number.parseInt(hex, 16)));
      else if (run || (symbol && '\\{}'.includes(symbol))) this.#addBytes(run ?? symbol ?? '');
      else if (word === 'bin') tokens.lastIndex += Math.max(0, Number(parameter ?? 0));
      else if (brace) this.#onBrace(brace);
      else if (word ?? symbol) this.#onControl(word ?? symbol ?? '', Number(parameter ?? 1));
    }
    this.#flush();
    return this.#texts;
  }

  #onBrace(brace: string): void {
    this.#flush();
    [this.#toSkip, this.#isMarked] = [0, false];
    if (brace === '}') this.#group = this.#outer.pop() ?? this.#group;
    else if (this.#outer.push({ ...this.#group }) > MAX_DEPTH) throw new Error('its groups nest too deeply');
  }

  #onControl(word: string, value: number): void {
    this.#flush();
    const [group, isMarked] = [this.#group, this.#isMarked];
    this.#isMarked = word === '*';
    if (word === 'u') {
      this.#write(String.fromCharCode(value & 0xffff));
      this.#toSkip = group.fallbackLength;
    } else if (CHARACTERS.has(word)) this.#write(CHARACTERS.get(word) ?? '');
    else if (word === 'uc') group.fallbackLength = Math.max(0, value);
    else if (word === 'f') group.font = value;
    else if (word === 'plain') group.font = -1;
    else if (word === 'deff') this.#defaultFont = value;
    else if (word === 'ansicpg') this.#codePage = value;
    else if (word === 'mac') this.#codePage = 10_000;
    else if (word === 'fcharset' && CHARSETS[value]) this.#fontPages.set(group.font, CHARSETS[value]);
    else this.#onDestination(word, isMarked);
  }

  #onDestination(word: string, isMarked: boolean): void {
    const group = this.#group;
    const key = INFO.get(word);
    if (key) {
      // A value may come twice, the second time in Unicode.
      [group.target, this.#texts[key]] = [key, ''];
    } else if (ASIDES.test(word) && group.target) {
      group.target = 'aside';
      this.#write('\n');
    } else if (UNSEEN.test(word) || (isMarked && !WRAPPERS.test(word))) group.target = undefined;
  }

  #addBytes(bytes: string): void {
    if (this.#group.target) this.#bytes += bytes.slice(this.#toSkip);
    this.#toSkip = Math.max(0, this.#toSkip - bytes.length);
  }

  #flush(): void {
    if (!this.#bytes) return;
    const { font, target = '' } = this.#group;
    const ownPage = /^(body|aside)$/.test(target)
      ? this.#fontPages.get(font < 0 ? this.#defaultFont : font)
      : undefined;
    const isAscii = !/[\x80-\xff]/.test(this.#bytes);
    this.#write(isAscii ? this.#bytes : decodeCodePage(Buffer.from(this.#bytes, 'latin1'), ownPage ?? this.#codePage));
    this.#bytes = '';
  }

  #write(text: string): void {
    const { target } = this.#group;
    if (target) this.#texts[target] = (this.#texts[target] ?? '') + text;
  }
}
