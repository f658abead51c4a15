import { invalidFile } from '../diagnostics.ts';
import type { BinaryFormat, TextFormat } from './input.ts';
import { startsWith } from './unpack.ts';

/** Formats that are not read: how each is recognised, and what to do. They would otherwise pass for a list. */
const TEXTS: readonly [recognises: (head: string) => boolean, message: string][] = [
  [
    (head) => isMarkup(head) && head.includes('wordpress.org/export/'),
    'This is a WordPress export. Import the output of "wp term list category --fields=term_id,parent,name,slug --format=csv".',
  ],
  [isMarkup, 'This is XML or HTML, and of those only SKOS in RDF/XML is read. Save it as CSV, xlsx or JSON.'],
  [
    (head) =>
      /^[ \t]{0,8}(CREATE TABLE\b.{0,200}\(|(INSERT|REPLACE) (IGNORE )?INTO\b.{0,500}(\(|VALUES)|DROP TABLE\b.{0,200};|COPY .{0,500} FROM stdin;|-- (MySQL|MariaDB|PostgreSQL|phpMyAdmin).{0,20} dump)/im.test(
        head,
      ),
    'This is an SQL dump. Load it into its database, and export the table as CSV with a header.',
  ],
  [
    (head) => /^\d.{8,30} <(DIR|REP)> /m.test(head),
    'This is the output of "dir". Import that of "dir /s /b /ad", or of "tree /a".',
  ],
  [
    (head) =>
      /^d[-r][-w][-xs][-r][-w][-xs][-r][-w][-xt][ .@+]/m.test(head) ||
      /^\.:\n|\n\n\.?\/?[^\s/]{1,100}\/.{1,500}:\n/.test(head),
    'This is the output of "ls -l" or "ls -R". Import that of "find . -type d", or of "tree -d".',
  ],
  [(head) => head.startsWith('{\\rtf'), 'This is an RTF document. Save it as plain text.'],
];

export const unsupportedText: TextFormat = {
  name: 'unsupported text',
  detect({ head }) {
    const message = TEXTS.find(([recognises]) => recognises(head))?.[1];
    if (message) throw invalidFile(message);
    return undefined;
  },
};

export const oldWorkbook: BinaryFormat = {
  name: 'xls',
  detect({ file }) {
    if (!startsWith(file, 'd0cf11e0')) return undefined;
    throw invalidFile('This is an old xls workbook, or one with a password. Save it as xlsx without one.');
  },
};

export function isMarkup(head: string): boolean {
  const start = head.trimStart();
  return (
    /^<(\?xml|!doctype|!--)/i.test(start) || (/^<[a-z][\w.-]*(:[\w.-]+)?[\s>]/i.test(start) && /<\/|xmlns/.test(start))
  );
}
