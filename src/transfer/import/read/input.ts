import type { ImportOptions } from '../../options.ts';
import type { DetectedFormat } from '../../result.ts';
import type { Scratch, ScratchFile } from '../../storage/scratch-file.ts';
import type { Detector } from '../detection.ts';
import type { FileStager } from '../staging/file-stager.ts';
import type { Table } from './table.ts';
import type { TextFile } from './text/text-file.ts';

/** An unpacked file, as the formats see it. */
export interface BinaryInput {
  readonly file: ScratchFile;
  readonly options: ImportOptions;
  /** For temporary files that last until the file is staged. */
  readonly scratch: Scratch;
}

export interface TextInput extends BinaryInput {
  readonly text: TextFile;
  /** The first 64 KB of the text. */
  readonly head: string;
  /** The whole lines of `head` that are not blank. */
  readonly headLines: readonly string[];
}

/** The content of a format that says itself where each folder belongs, and so needs no layout. */
export interface FolderRecords extends Pick<DetectedFormat, 'format' | 'layout'> {
  /** Adds the folders to the import, and resolves to their number. */
  stage(stager: FileStager): Promise<number>;
}

export type Content = Table | FolderRecords;
export type BinaryFormat = Detector<BinaryInput, Content>;
export type TextFormat = Detector<TextInput, Content>;
