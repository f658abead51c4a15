import { createReadStream } from 'node:fs';
import { text } from 'node:stream/consumers';
import { strToU8, zipSync } from 'fflate';
import type { SettingsInput } from '../../src/config/settings-file.ts';
import type { ExportOptions, ImportInput } from '../../src/transfer/options.ts';
import type { Caller } from '../../src/tree/permissions/caller.ts';
import type { Backend } from '../support/backends.ts';
import { sharedData } from '../support/shared-data.ts';
import { TestTree, tester } from '../support/tree.ts';

export type Content = string | Uint8Array;

/** A tree with shorthands for import and export. */
export class Site extends TestTree {
  import(content: Content | Content[], options: ImportInput = {}, caller: Caller = tester) {
    const files = [content].flat().map((bytes, at) => ({ name: `file${at + 1}`, content: [Buffer.from(bytes)] }));
    return this.app.transfer.import(caller, files, options);
  }

  importShared(path: string, options: ImportInput = {}) {
    return this.app.transfer.import(tester, [{ name: path, content: createReadStream(sharedData(path)) }], options);
  }

  async export(options: ExportOptions = {}, caller: Caller = tester) {
    return text((await this.app.transfer.export(caller, options)).content);
  }

  /** The title paths that a file would create, in order. */
  async preview(content: Content, options: ImportInput = {}) {
    return (await this.import(content, { ...options, dryRun: true })).changes.map(({ titlePath }) => titlePath);
  }

  byId(externalId: string, language?: string) {
    return (language ? this.at(language) : this).lookup({ externalId });
  }
}

export async function givenSite(backend: Backend, settings: SettingsInput = {}) {
  return new Site(await backend.open(settings));
}

export const languages = (...values: string[]) => ({
  dimensions: {
    language: { default: values[0] ?? '', values: Object.fromEntries(values.map((value) => [value, {}])) },
  },
});

/** A number with its format. */
type SheetCell = string | number | [number, string];

/** A minimal xlsx file, with its text in shared strings. */
export function workbook(sheets: Record<string, SheetCell[][]>) {
  const escaped = (text: string) => text.replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);
  const [strings, formats]: [string[], string[]] = [[], ['General']];
  const cellOf = (cell: SheetCell, at: string) => {
    if (typeof cell === 'string') return cell && `<c r="${at}" t="s"><v>${strings.push(cell) - 1}</v></c>`;
    const [value, style] = typeof cell === 'number' ? [cell, 0] : [cell[0], formats.push(cell[1]) - 1];
    return `<c r="${at}" s="${style}"><v>${value}</v></c>`;
  };
  const rowOf = (cells: SheetCell[], row: number) =>
    `<row r="${row + 1}">${cells.map((cell, at) => cellOf(cell, `${String.fromCharCode(65 + at)}${row + 1}`)).join('')}</row>`;
  const names = Object.keys(sheets);
  const parts = [...names.map((_, at) => `sheet${at}`), 'sharedStrings', 'styles'];
  const files = {
    ...Object.fromEntries(
      Object.values(sheets).map((rows, at) => [
        `xl/sheet${at}.xml`,
        `<worksheet><sheetData>${rows.map(rowOf).join('')}</sheetData></worksheet>`,
      ]),
    ),
    'xl/workbook.xml': `<workbook>${names.map((name, at) => `<sheet name="${name}" r:id="sheet${at}"/>`).join('')}</workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${parts.map((id) => `<Relationship Id="${id}" Type="/${id}" Target="${id}.xml"/>`).join('')}</Relationships>`,
    'xl/sharedStrings.xml': `<sst>${strings.map((text) => `<si><t>${escaped(text)}</t><rPh><t>x</t></rPh></si>`).join('')}</sst>`,
    'xl/styles.xml': `<styleSheet>${formats.map((code, id) => `<numFmt numFmtId="${164 + id}" formatCode="${escaped(code)}"/>`).join('')}<cellXfs>${formats.map((_, id) => `<xf numFmtId="${164 + id}"/>`).join('')}</cellXfs></styleSheet>`,
  };
  return zipSync(Object.fromEntries(Object.entries(files).map(([path, xml]) => [path, strToU8(xml)])));
}
