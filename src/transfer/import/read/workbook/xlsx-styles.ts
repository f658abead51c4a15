import { format as formatNumber } from 'numfmt';
import { invalidFile } from '../../diagnostics.ts';
import { type Cell, Formatted, Numeral } from '../table.ts';
import type { Zip } from './zip.ts';

const DAY = 86_400_000;
/** Excel's own limits. */
const MAX_STYLES = 65_536;
const MAX_FORMAT_LENGTH = 255;
/** The built-in dates that follow the reader's locale, and so are shown as ISO dates. */
const LOCAL_DATES = /^(14|22|2[7-9]|3[0-6]|5[0-8])$/;
const LOCAL_DATE = 'y';
const BUILT_IN_FORMATS: Record<string, string> = {
  1: '0',
  2: '0.00',
  3: '#,##0',
  4: '#,##0.00',
  9: '0%',
  10: '0.00%',
  12: '# ?/?',
  13: '# ??/??',
  15: 'd-mmm-yy',
  16: 'd-mmm',
  17: 'mmm-yy',
  18: 'h:mm AM/PM',
  19: 'h:mm:ss AM/PM',
  20: 'h:mm',
  21: 'h:mm:ss',
};

export interface CellStyle {
  readonly format: string;
  readonly isDate: boolean;
  indent: number;
}

export async function stylesOf(zip: Zip, path: string): Promise<CellStyle[]> {
  const custom = new Map<string, string>();
  const styles: CellStyle[] = [];
  let isCellStyle = false;
  await zip.parse(path, {
    open(element, { numFmtId = '', formatCode = '', indent }) {
      if (element === 'numFmt') custom.set(numFmtId, formatCode.slice(0, MAX_FORMAT_LENGTH));
      if (element === 'cellXfs') isCellStyle = true;
      if (styles.length + custom.size > 2 * MAX_STYLES)
        throw invalidFile('The workbook has too many styles. Save it as CSV.');
      const style = styles.at(-1);
      if (isCellStyle && element === 'alignment' && style) style.indent = Number(indent) || 0;
      if (!isCellStyle || element !== 'xf') return;
      const format =
        custom.get(numFmtId) ?? (LOCAL_DATES.test(numFmtId) ? LOCAL_DATE : (BUILT_IN_FORMATS[numFmtId] ?? ''));
      styles.push({ format, isDate: /[dy]|mmm/i.test(format.replace(/"[^"]*"|\[[^\]]*\]|\\./g, '')), indent: 0 });
    },
    close(element) {
      if (element === 'cellXfs') isCellStyle = false;
    },
  });
  return styles;
}

/** A numeric cell as a number or an ISO date, with the text that its format shows. */
export function numberCell(text: string, style: CellStyle | undefined, is1904: boolean): Cell {
  // A spreadsheet keeps 15 digits; the rest is noise from binary fractions.
  const value = Number(Number(text).toPrecision(15));
  if (!Number.isFinite(value)) return text;
  const format = style?.format ?? '';
  const shown = (number: number, otherwise: string): (() => string) | undefined =>
    /^(general|@|y|\[\$-(F800|x-sysdate)\].*)?$/i.test(format)
      ? undefined
      : () => {
          const formatted = formatNumber(format, number, { throws: false, invalid: '', overflow: '' });
          return formatted.trim() || otherwise;
        };
  if (style?.isDate) {
    const serial = value + (is1904 ? 1462 : 0);
    const date = dateOfSerial(serial) ?? text;
    return new Formatted(date, shown(serial, date));
  }
  // Codes are often numbers shown with leading or trailing zeros.
  const [, whole = '', decimals = ''] = format.match(/^(0+)(?:\.(0{1,15}))?$/) ?? [];
  const padded = value.toFixed(decimals.length).padStart(whole.length + decimals.length + (decimals ? 1 : 0), '0');
  const spelling = whole && Number(padded) === value ? padded : String(value);
  return new Numeral(spelling, value, shown(value, spelling));
}

/** Spreadsheets count days from the end of 1899, with a 29 February 1900 that never was. */
function dateOfSerial(serial: number): string | undefined {
  const time = Date.UTC(1899, 11, serial < 60 ? 31 : 30) + Math.round((serial * DAY) / 1000) * 1000;
  return new Date(time).toJSON()?.replace(/(T00:00:00)?\.000Z$/, '');
}
