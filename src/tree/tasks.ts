import { adoptTask } from './adopt-folder.ts';
import { copyTask } from './copy-folder.ts';
import { purgeTask } from './purge.ts';
import { removeVariantTask } from './remove-variant.ts';
import { restoreVariantsTask } from './restore-variants.ts';
import type { Task, TaskState } from './task.ts';

/** All long work of the tree, for the workers to take on. */
export const TASKS: readonly Task<TaskState, unknown>[] = [
  copyTask,
  adoptTask,
  removeVariantTask,
  restoreVariantsTask,
  purgeTask,
];
