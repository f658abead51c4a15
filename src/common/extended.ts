/**
 * `{ ...value, ...more }`, for objects that are made in great numbers. When a literal starts with a spread and then adds
 * a key, Node 20 gives each result a hidden class of its own, and every later read of it takes the slow path.
 */
export function extended<Value extends object, More extends object>(
  value: Value,
  more: More,
): Omit<Value, keyof More> & More {
  return Object.assign({}, value, more);
}
