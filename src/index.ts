export { type ErrorCode, FoldexError } from './errors.ts';
export type { Foldex, WriteOptions } from './library/foldex.ts';
export { type FoldexOptions, openFoldex } from './library/open-foldex.ts';
export type { SearchAnswer } from './search/answer.ts';
export type { SearchQuery } from './search/query.ts';
export type { SettingsInput as Settings } from './settings-file.ts';
export type { ChangeView as Change, FolderView as Folder, Page } from './tree/answers.ts';
export type { Operation } from './tree/inputs.ts';
