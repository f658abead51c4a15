import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, it } from 'vitest';
import { typeOfHead } from '../../src/media/detection/detect.ts';
import { Findings } from '../../src/media/extraction/findings.ts';
import { readPpt } from '../../src/media/extraction/office/ppt.ts';
import { describeBySummary } from '../../src/media/extraction/office/summary.ts';
import { readXls } from '../../src/media/extraction/office/xls.ts';
import { xmpOfPdf } from '../../src/media/extraction/pdf-xmp.ts';
import { readRtf } from '../../src/media/extraction/rtf.ts';
import { tidyText } from '../../src/media/extraction/tidy.ts';
import { propertyRuns } from '../support/property-runs.ts';

const folder = mkdtempSync(join(tmpdir(), 'foldex-fuzz-'));
afterAll(() => rmSync(folder, { recursive: true }));

const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const u16 = (...values) => new Uint8Array(Uint16Array.from(values).buffer);
const u32 = (...values) => new Uint8Array(Uint32Array.from(values).buffer);
const xls = (type, ...data) => bytes(u16(type, bytes(...data).length), ...data);
const ppt = (options, type, ...data) => bytes(u16(options, type), u32(bytes(...data).length), ...data);
const slide = (text) => ppt(15, 1006, ppt(0, 4008, text));

/** Each parser with a sound input, and what it finds there. */
const PARSERS = {
  xls: [
    readXls,
    // A shared string that goes on in wide characters, and a number in hundredths.
    bytes(
      xls(0xfc, u32(1, 1), u16(4), [0], 'ab'),
      xls(0x3c, [1], u16(0x434, 0x430)),
      xls(0xfd, u16(0, 0, 0), u32(0)),
      xls(0x27e, u16(0, 0, 0), u32((125 << 2) | 3)),
    ),
    'abда\n1.25\n',
  ],
  ppt: [
    readPpt,
    // A quick save has replaced the slide.
    bytes(slide('old'), slide('new'), ...[0, 19].map((offset) => ppt(0, 6002, u32((1 << 20) | 1, offset)))),
    'new\n',
  ],
  summary: [
    (input, findings) => {
      describeBySummary(findings, input);
      findings.write(findings.metadata.title ?? '');
    },
    bytes(Buffer.alloc(44), u32(48, 0, 2, 1, 24, 2, 32, 2, 1251, 30, 3), [0xe4, 0xe0, 0]),
    'да',
  ],
  rtf: [
    (input, findings) => {
      writeFileSync(join(folder, 'input'), input);
      readRtf({ path: join(folder, 'input'), size: input.length }, findings);
    },
    bytes(String.raw`{\rtf1\ansicpg932{\fonttbl{\f0\fcharset128 A;}}\uc1\u-3913?\'83e{\*\x y}{\pict\bin1 }}\par}`),
    '\uf0b7テ\n\n',
  ],
  xmp: [
    (input, findings) => findings.write(xmpOfPdf(input)),
    bytes('1 0 obj<</Type/Catalog/Metadata 2 0 R>>endobj\n2 0 obj<<>>stream\n<rdf:RDF/>endstream'),
    '<rdf:RDF/>',
  ],
};

const edits = fc.array(
  fc.tuple(fc.nat(), fc.nat(3), fc.oneof(fc.uint8Array({ maxLength: 3 }), fc.constant([255, 255, 255, 127]))),
  { minLength: 1, maxLength: 4 },
);
const damaged = (sound, list) =>
  list.reduce(
    (input, [place, count, put]) =>
      bytes(input.subarray(0, place % sound.length), put, input.subarray((place % sound.length) + count)),
    sound,
  );

it.each(Object.entries(PARSERS))(
  'the %s parser reads sound input, and ends with little text on damaged input',
  (_, [read, sound, text]) => {
    const textOf = (input) => {
      const findings = new Findings({ textLength: 10_000, maxPixels: 1 });
      try {
        read(input, findings);
      } catch (error) {
        // These become a file's `problem`. Any other would be a mistake of the parser.
        expect(String(error)).toMatch(/^RangeError.*(out of range|outside buffer bounds)|has no directory|password/);
      }
      return findings.text;
    };
    expect(textOf(sound)).toBe(text);
    fc.assert(
      fc.property(edits, (list) => textOf(damaged(sound, list)).length <= 4 * sound.length),
      propertyRuns(300),
    );
  },
);

it('gives any bytes under any name a well-formed media type', async () => {
  const start = fc.constantFrom('', '<?xml ', '<!doctype x [', '\xff\xfe', 'II*\0', '<!--', 'ID3', '\x89PNG\r\n\x1a\n');
  const property = fc.asyncProperty(fc.string(), start, fc.uint8Array(), async (name, prefix, rest) => {
    expect(await typeOfHead(name, bytes(Buffer.from(prefix, 'latin1'), rest))).toMatch(/^[a-z-]+\/[\w.+-]+$/);
  });
  await fc.assert(property, propertyRuns(300));
});

it('leaves no control character or lone surrogate in a text', () => {
  const texts = fc.array(fc.oneof(fc.nat(40), fc.nat(0xffff))).map((codes) => tidyText(String.fromCharCode(...codes)));
  fc.assert(
    fc.property(texts, (text) => !/[^\P{Cc}\n]|\p{Cs}/u.test(text)),
    propertyRuns(300),
  );
});
