import { closeSync, openSync, readSync } from 'node:fs';
import { PDFiumLibrary } from '@hyzyla/pdfium';
import type { LocalFile } from '../plugin.ts';
import { Encrypted, Unreadable } from '../problems.ts';

/** PDFium's C interface. The package wraps only a part of it, without metadata or annotations. */
type Pdfium = Record<`_FPDF${Call}`, (...values: number[]) => number> & {
  HEAPU8: Uint8Array;
  wasmExports: { malloc(size: number): number; free(pointer: number): void };
};
type Call =
  | `_${'LoadMemDocument' | 'CloseDocument' | 'GetLastError' | 'GetPageCount' | 'GetMetaText'}`
  | `_${'LoadPage' | 'ClosePage' | 'GetPageWidthF' | 'GetPageHeightF' | 'RenderPageBitmap'}`
  | `Text_${'LoadPage' | 'ClosePage' | 'CountChars' | 'GetText'}`
  | `Page_${'GetAnnotCount' | 'GetAnnot' | 'CloseAnnot'}`
  | `Annot_${'GetSubtype' | 'GetStringValue'}`
  | `Bitmap_${'CreateEx' | 'Destroy'}`;

const PASSWORD_ERRORS = [4, 5];
const [LINK, POPUP, WIDGET] = [2, 16, 20];
const BGRA = 4;
const WITH_ANNOTATIONS_AS_RGBA = 0x01 | 0x10;

let loading: Promise<Pdfium> | undefined;

export async function withPdf<T>(file: LocalFile, work: (pdf: Pdf) => T | Promise<T>): Promise<T> {
  loading ??= PDFiumLibrary.init().then((library) => (library as unknown as { module: Pdfium }).module);
  const pdf = new Pdf(await loading, file);
  try {
    const result = await work(pdf.open());
    pdf.close();
    return result;
  } catch (error) {
    // After a trap, the module's memory cannot be trusted with the next file.
    if (error instanceof Unreadable) pdf.close();
    else loading = undefined;
    throw error;
  }
}

export class Pdf {
  #data = 0;
  #document = 0;

  constructor(
    private readonly pdfium: Pdfium,
    private readonly file: LocalFile,
  ) {}

  open(): this {
    const { pdfium, file } = this;
    this.#data = this.#allocate(file.size);
    const descriptor = openSync(file.path, 'r');
    try {
      readSync(descriptor, this.bytes, 0, file.size, 0);
    } finally {
      closeSync(descriptor);
    }
    this.#document = pdfium._FPDF_LoadMemDocument(this.#data, file.size, 0);
    if (this.#document) return this;
    throw PASSWORD_ERRORS.includes(pdfium._FPDF_GetLastError())
      ? new Encrypted()
      : new Unreadable('The PDF is damaged or cut short.');
  }

  /** The file's bytes, valid until the next call. */
  get bytes(): Buffer {
    return this.#view(this.#data, this.file.size);
  }

  get pageCount(): number {
    return this.pdfium._FPDF_GetPageCount(this.#document);
  }

  /** An entry of the document's information, such as `Title`. */
  info(key: string): string {
    return this.#stringOf(key, (...rest) => this.pdfium._FPDF_GetMetaText(this.#document, ...rest));
  }

  /** A page's text, with its comments and filled-in fields, or `undefined` when the page is damaged. */
  text(index: number): string | undefined {
    const { pdfium } = this;
    return this.#withPage(index, (page) => {
      const textPage = pdfium._FPDFText_LoadPage(page);
      const count = Math.max(0, pdfium._FPDFText_CountChars(textPage));
      // A character may take two code units.
      const text = this.#withBuffer(4 * count + 2, (buffer) => {
        const written = pdfium._FPDFText_GetText(textPage, 0, count, buffer);
        return this.#view(buffer, 2 * Math.max(0, written - 1)).toString('utf16le');
      });
      pdfium._FPDFText_ClosePage(textPage);
      return [text, ...this.#annotations(page)].join('\n');
    });
  }

  /** Draws a page on white as RGBA. `scaleOf` gets its size in points. */
  render(
    index: number,
    scaleOf: (width: number, height: number) => number,
  ): { data: Buffer; width: number; height: number } | undefined {
    const { pdfium } = this;
    return this.#withPage(index, (page) => {
      const points = [pdfium._FPDF_GetPageWidthF(page), pdfium._FPDF_GetPageHeightF(page)] as const;
      const [width = 1, height = 1] = points.map((side) => Math.max(1, Math.round(side * scaleOf(...points))));
      return this.#withBuffer(4 * width * height, (buffer) => {
        this.#view(buffer, 4 * width * height).fill(255);
        const bitmap = pdfium._FPDFBitmap_CreateEx(width, height, BGRA, buffer, 4 * width);
        pdfium._FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, WITH_ANNOTATIONS_AS_RGBA);
        pdfium._FPDFBitmap_Destroy(bitmap);
        return { data: Buffer.from(this.#view(buffer, 4 * width * height)), width, height };
      });
    });
  }

  close(): void {
    if (this.#document) this.pdfium._FPDF_CloseDocument(this.#document);
    this.pdfium.wasmExports.free(this.#data);
  }

  *#annotations(page: number): Generator<string> {
    const { pdfium } = this;
    for (let index = 0, count = pdfium._FPDFPage_GetAnnotCount(page); index < count; index++) {
      const annotation = pdfium._FPDFPage_GetAnnot(page, index);
      const kind = pdfium._FPDFAnnot_GetSubtype(annotation);
      if (kind !== LINK && kind !== POPUP) {
        const key = kind === WIDGET ? 'V' : 'Contents';
        const text = this.#stringOf(key, (...rest) => pdfium._FPDFAnnot_GetStringValue(annotation, ...rest));
        if (text !== 'Off') yield text;
      }
      pdfium._FPDFPage_CloseAnnot(annotation);
    }
  }

  /** Calls one of the functions that look up a key, and give the length that their UTF-16 value needs. */
  #stringOf(key: string, get: (key: number, buffer: number, size: number) => number): string {
    return this.#withBuffer(key.length + 1, (name) => {
      this.#view(name, key.length + 1).write(`${key}\0`, 'latin1');
      const size = get(name, 0, 0);
      if (size <= 2) return '';
      return this.#withBuffer(size, (buffer) => {
        get(name, buffer, size);
        return this.#view(buffer, size - 2).toString('utf16le');
      });
    });
  }

  #withPage<T>(index: number, work: (page: number) => T): T | undefined {
    const page = this.pdfium._FPDF_LoadPage(this.#document, index);
    if (!page) return undefined;
    const result = work(page);
    this.pdfium._FPDF_ClosePage(page);
    return result;
  }

  #withBuffer<T>(size: number, work: (pointer: number) => T): T {
    const pointer = this.#allocate(size);
    const result = work(pointer);
    this.pdfium.wasmExports.free(pointer);
    return result;
  }

  #allocate(size: number): number {
    const pointer = size < 2 ** 31 && this.pdfium.wasmExports.malloc(size);
    if (!pointer) throw new Unreadable('The PDF is too large to be read.');
    return pointer;
  }

  #view(pointer: number, size: number): Buffer {
    return Buffer.from(this.pdfium.HEAPU8.buffer, pointer, size);
  }
}
