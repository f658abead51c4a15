/** A workbook's name for a cell, as in `C5`. Lines count from 1, and columns from 0. */
export function addressOf(line: number, column: number): string {
  let letters = '';
  for (let rest = column + 1; rest > 0; rest = Math.floor((rest - 1) / 26))
    letters = String.fromCharCode(65 + ((rest - 1) % 26)) + letters;
  return letters + line;
}

/** The column of an address, from 0. */
export function columnOf(address = ''): number | undefined {
  const letters = address.match(/^[A-Z]{1,3}/)?.[0];
  return letters ? [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1 : undefined;
}
