/** Keeps a spreadsheet from running a cell as a formula. Text that looks guarded already is guarded once more. */
export function guarded(text: string): string {
  return /^'*[=+\-@\t\r＝＋－＠]/.test(text) ? `'${text}` : text;
}

export function unguarded(text: string): string {
  return text.startsWith("'") && guarded(text) !== text ? text.slice(1) : text;
}
