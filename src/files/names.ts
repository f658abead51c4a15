const MAX_NAME_BYTES = 200;
const DEVICE = /^(con|prn|aux|nul|(com|lpt)[\d¹²³]|conin\$|conout\$) *(\.|$)/i;

/** `Manual.pdf` as `Manual` and `.pdf`. */
export function splitExtension(name: string): [stem: string, extension: string] {
  const extension = /(?<=.)(\.tar)?\.[\p{L}\p{N}]{1,10}$/u.exec(name)?.[0] ?? '';
  return [name.slice(0, name.length - extension.length), extension];
}

/** The name itself for 0, then `Manual (2).pdf`, `Manual (3).pdf`, … */
export function numberedName(name: string, number: number): string {
  const [stem, extension] = splitExtension(name);
  return number === 0 ? name : `${stem} (${number + 1})${extension}`;
}

/** A title as one step of a path, which names no other directory, drive or device on any system. */
export function safeName(title: string): string {
  const plain = title.replace(/[/\\:\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '_').replace(/^\.\.|[. ]$/g, '_');
  const [stem, extension] = splitExtension(process.platform === 'win32' ? plain.replace(/[<>"|?*]/g, '_') : plain);
  const { read } = new TextEncoder().encodeInto(stem, new Uint8Array(MAX_NAME_BYTES));
  const name = stem.slice(0, read).replace(/[. ]$/, (last) => (extension ? last : '_')) + extension;
  return DEVICE.test(name) || name === '' ? `_${name}` : name;
}

/** Hands out names of which no two are equal by `keyOf`: by default, for a file system that ignores case. */
export class DistinctNames {
  /** For each name that is taken, the last number that was tried with it. */
  readonly #taken = new Map<string, number>();

  constructor(private readonly keyOf = (name: string): string => name.normalize('NFC').toUpperCase().toLowerCase()) {}

  take(wanted: string): string {
    let number = this.#taken.get(this.keyOf(wanted)) ?? 0;
    while (this.#taken.has(this.keyOf(numberedName(wanted, number)))) number++;
    const name = numberedName(wanted, number);
    this.#taken.set(this.keyOf(name), 0).set(this.keyOf(wanted), number);
    return name;
  }
}

/** Percent-encodes all but letters, digits and `-._~`. */
export function encodeStrictly(text: string): string {
  return encodeURIComponent(text).replace(/[!'()*]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** A `Content-Disposition` as in RFC 6266, with the exact name and a plain one for old clients. */
export function disposition(type: 'inline' | 'attachment', title: string): string {
  const name = title.replace(/[/\\]/g, '_');
  const plain = name.replace(/[^ -~]|["%;]/gu, '_');
  return `${type}; filename="${plain}"${plain === name ? '' : `; filename*=UTF-8''${encodeStrictly(name)}`}`;
}
