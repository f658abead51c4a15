/** The kinds of change that a role can be granted. */
export const WRITE_ACTIONS = [
  'create',
  'retitle',
  'rename',
  'edit',
  'move',
  'delete',
  'restore',
  'adopt',
  'associate',
] as const;
