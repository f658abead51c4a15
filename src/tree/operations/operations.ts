import type { z } from 'zod';
import { associateOperation, dissociateOperation } from '../associations/associate.ts';
import { setRefsOperation } from '../associations/order-refs.ts';
import { setFoldersOperation } from '../associations/set-folders.ts';
import { copyOperation } from '../folders/copy-folder.ts';
import { createOperation } from '../folders/create-folder.ts';
import { ensureOperation } from '../folders/ensure-folder.ts';
import { moveOperation } from '../folders/move-folder.ts';
import { updateOperation } from '../folders/update-folder.ts';
import { mergeOperation } from '../merge/merge-folder.ts';
import { scheduleOperation, unscheduleOperation } from '../schedules/schedule-folder.ts';
import { deleteOperation } from '../trash/delete-folder.ts';
import { restoreOperation } from '../trash/restore.ts';
import { adoptOperation } from '../variants/adopt-folder.ts';
import { removeVariantOperation } from '../variants/remove-variant.ts';
import type { Operation } from './operation.ts';

/** The writes that the batch, the service and the library offer. */
export const OPERATIONS = [
  createOperation,
  ensureOperation,
  updateOperation,
  moveOperation,
  copyOperation,
  adoptOperation,
  deleteOperation,
  removeVariantOperation,
  restoreOperation,
  associateOperation,
  dissociateOperation,
  scheduleOperation,
  unscheduleOperation,
  setRefsOperation,
  setFoldersOperation,
  mergeOperation,
] as const;

export type Listed = (typeof OPERATIONS)[number];

type Strings<Args> = { -readonly [Index in keyof Args]: string };
type InputOf<Op extends Operation> = Omit<z.input<Op['request']>, Op['args'][number] | 'op' | 'dim' | 'ifVersion'>;

/** The parameters of an operation's method: its arguments, its input, and then `Rest`. */
export type ParametersOf<Op extends Operation, Rest extends [unknown?] | [] = []> =
  Partial<InputOf<Op>> extends InputOf<Op>
    ? [...Strings<Op['args']>, input?: InputOf<Op>, ...Rest]
    : [...Strings<Op['args']>, input: InputOf<Op>, ...Rest];
