import type { VariantKey } from '../../dimensions/space.ts';

/** One upload of a variant's bytes. */
export interface Revision {
  /** Counts from 1. */
  readonly revision: number;
  /** The SHA-256 of the bytes, in hex. */
  readonly hash: string;
  readonly size: number;
  readonly mediaType: string;
  readonly uploadedAt: string;
  readonly uploadedBy: string;
}

/** The bytes of a file's variant: the current revision, those before it, and how an editor has framed it. */
export interface StoredFile extends Revision {
  /** Oldest first. */
  readonly earlier?: readonly Revision[];
  /** In shares of the upright sides, as the crops are. */
  readonly focus?: { readonly x: number; readonly y: number };
  /** By preset. */
  readonly crops?: Readonly<Record<string, { x: number; y: number; width: number; height: number }>>;
}

export type Bytes = Pick<Revision, 'hash' | 'mediaType'>;

/** The record kind of what was read from bytes. While there is no record, the file is `pending`. */
export const EXTRACTION = 'extraction';

/** The same bytes can be read as two types, when only the name tells the type. */
export const extractionId = ({ hash, mediaType }: Bytes): string => `${hash}/${mediaType}`;

export type MetadataValue = string | number | boolean | string[] | null;

export interface StoredExtraction {
  readonly status: 'ready' | 'encrypted' | 'unreadable';
  readonly problem: string | null;
  readonly width: number | null;
  readonly height: number | null;
  readonly pages: number | null;
  readonly metadata: Readonly<Record<string, MetadataValue>>;
  /** The text itself lies in the storage, beside the bytes. It is there before this record is. */
  readonly textLength: number;
  /** The storage lacked the bytes, so they are read again once they are uploaded. */
  readonly isMissing?: true;
}

/** The record kind of what is published of a file, by the file's id. */
export const PUBLICATION = 'publication';

export interface Publication {
  readonly variants: readonly { key: VariantKey; hash: string; url: string }[];
  /** The keys of its objects in the target. */
  readonly objects: readonly string[];
  /** Of all that the objects and URLs were made from. Missing while they are being written. */
  readonly digest?: string;
}

/** Oldest first, with the current one. */
export function revisionsOf({ earlier = [], focus: _focus, crops: _crops, ...current }: StoredFile): Revision[] {
  return [...earlier, current];
}
