export { type ErrorCode, FoldexError } from './common/errors.ts';
export type { SettingsInput as Settings } from './config/settings-file.ts';
export type { Foldex, WriteOptions } from './library/foldex.ts';
export { type FoldexOptions, openFoldex } from './library/open-foldex.ts';
export type { SearchQuery } from './search/requests.ts';
export type { SearchAnswer } from './search/responses.ts';
export type { ChangeView as Change, FolderView as Folder, Page } from './tree/model/responses.ts';
export type { Operation } from './tree/operations/batch.ts';
