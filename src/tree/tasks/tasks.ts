import { copyTask } from '../folders/copy-folder.ts';
import { mergeTask } from '../merge/merge-task.ts';
import { purgeTask } from '../trash/purge.ts';
import { restoreVariantsTask } from '../trash/restore-variants.ts';
import { adoptTask } from '../variants/adopt-folder.ts';
import { removeVariantTask } from '../variants/remove-variant.ts';
import type { Task, TaskState } from './task.ts';

/** All long work of the tree, for the workers to take on. */
export const TASKS: readonly Task<TaskState, unknown>[] = [
  copyTask,
  adoptTask,
  removeVariantTask,
  restoreVariantsTask,
  purgeTask,
  mergeTask,
];
