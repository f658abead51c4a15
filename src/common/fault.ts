/** Something that keeps Foldex from working as it should. Both parts are sentences for an operator. */
export interface Fault {
  readonly cause: string;
  readonly cure: string;
}

/** Splits a refusal's message, whose first sentence names the cause and whose rest names the cure. */
export function faultOf(error: unknown, defaultCure: string): Fault {
  const message = error instanceof Error ? error.message : String(error);
  const end = message.search(/(?<=\.) (?=[A-Z])/);
  return end < 0
    ? { cause: message, cure: defaultCure }
    : { cause: message.slice(0, end), cure: message.slice(end + 1) };
}
