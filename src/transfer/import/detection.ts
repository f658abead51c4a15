import { invalidFile } from './diagnostics.ts';

/**
 * - `certain`: the file or an option says so, as a `parent` header or an RDF namespace does.
 * - `likely`: inferred from the values, which all fit. The import's result gives the reason.
 * - `possible`: there are signs, but too few to act on. Unless another reading is better, the file is refused.
 * - `fallback`: the reading of a file that shows no sign of any other.
 */
export type Certainty = 'certain' | 'likely' | 'possible' | 'fallback';

/** One way to read an input. Finding it changes nothing; only the chosen one is opened. */
export type Candidate<Result> =
  | { readonly certainty: Exclude<Certainty, 'possible'>; readonly reason: string; open(): Result | Promise<Result> }
  | { readonly certainty: 'possible'; readonly reason: string; readonly cure: string };

/** A format or a layout. One that recognises an input and cannot read it throws, with the cause and the cure. */
export interface Detector<Input, Result, Name extends string = string> {
  readonly name: Name;
  detect(input: Input): Candidate<Result> | undefined | Promise<Candidate<Result> | undefined>;
}

export interface Choice<Result, Name> {
  readonly name: Name;
  readonly certainty: Certainty;
  readonly reason: string;
  readonly result: Result;
}

/**
 * Opens the first certain or likely reading, in the order of `detectors`. Failing that, a possible one refuses the
 * input, so that the fallback never hides a structure. Resolves to `undefined` if no detector has a reading.
 */
export async function choose<Input, Result, Name extends string>(
  detectors: readonly Detector<Input, Result, Name>[],
  input: Input,
): Promise<Choice<Result, Name> | undefined> {
  let refusal: string | undefined;
  for (const { name, detect } of detectors) {
    const candidate = await detect(input);
    if (!candidate) continue;
    const { certainty, reason } = candidate;
    if (certainty === 'possible') refusal ??= `${reason}. ${candidate.cure}`;
    else if (certainty !== 'fallback' || !refusal) return { name, certainty, reason, result: await candidate.open() };
  }
  if (refusal) throw invalidFile(refusal);
  return undefined;
}
