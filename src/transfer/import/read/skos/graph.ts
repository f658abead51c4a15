import { FOLDEX, SKOS_NOTES } from '../../../formats/skos.ts';
import { NumberList } from '../../../storage/number-list.ts';
import type { Scratch } from '../../../storage/scratch-file.ts';
import { TextIndex } from '../../../storage/text-index.ts';
import { TextList } from '../../../storage/text-list.ts';
import { invalidFile, requireImportSize } from '../../diagnostics.ts';

const MAX_STATEMENTS = 10_000_000;
/** Far above what one folder can hold, and small enough to load at once. */
const MAX_SUBJECT_CHARACTERS = 24 * 1024 * 1024;

/** The predicates that an import reads, by their local names. */
const PREDICATES = new Set([
  ...[
    'type',
    'prefLabel',
    'altLabel',
    'hiddenLabel',
    'label',
    'literalForm',
    'notation',
    'broader',
    'hasTopConcept',
    ...SKOS_NOTES,
  ],
  ...['id', 'externalId', 'name', 'type', 'variant'].map((name) => FOLDEX + name),
]);

export interface Statement {
  /** The local name of a SKOS or RDF predicate, or the whole IRI of one of Foldex's. */
  readonly predicate: string;
  readonly value: string;
  /** Empty for plain text. `undefined` if `value` is the IRI of another subject. */
  readonly language?: string;
}

/** The statements of an RDF file by subject. They are kept on disk, since those of one subject may stand anywhere. */
export class Graph {
  readonly #subjects: TextIndex;
  readonly #statements: TextList;
  /** By subject: its last statement. By statement: the one before it with the same subject. */
  readonly #last = new NumberList();
  readonly #previous = new NumberList();
  readonly #sizes = new NumberList(0);
  /** The subjects in the order of their first labels, which is that of the siblings. */
  readonly #labelled = new NumberList();
  readonly #isLabelled = new NumberList(0);
  readonly #lines = new NumberList(0);
  #characters = 0;

  constructor(scratch: Scratch) {
    this.#subjects = new TextIndex(scratch.file());
    this.#statements = new TextList(scratch.file());
  }

  /** Ignores a predicate that no import reads, and turns `narrower` into `broader`. */
  add(subject: string, { predicate, value, language }: Statement, line = 0): void {
    if (predicate === 'narrower') {
      this.add(value, { predicate: 'broader', value: subject }, line);
      return;
    }
    if (!PREDICATES.has(predicate)) return;
    const [number, text] = [this.#subjects.add(subject), JSON.stringify([predicate, value, language])];
    this.#characters += subject.length + text.length;
    this.#sizes.set(number, this.#sizes.get(number) + text.length);
    requireImportSize(this.#characters);
    if (this.#previous.length >= MAX_STATEMENTS || this.#sizes.get(number) > MAX_SUBJECT_CHARACTERS)
      throw invalidFile('The vocabulary, or one of its concepts, has too many statements. Split the file.', line);
    this.#statements.push(text);
    this.#last.set(number, this.#previous.push(this.#last.get(number)));
    if (!['prefLabel', 'label', `${FOLDEX}name`].includes(predicate) || this.#isLabelled.get(number)) return;
    this.#isLabelled.set(number, 1);
    this.#labelled.push(number);
    this.#lines.set(number, line);
  }

  /** The statements about a subject, in the order of the file. */
  about(subject: string): Statement[] {
    const statements: Statement[] = [];
    for (let at = this.#last.get(this.#subjects.find(subject)); at >= 0; at = this.#previous.get(at)) {
      const [predicate, value, language] = JSON.parse(this.#statements.get(at));
      statements.push({ predicate, value, language: language ?? undefined });
    }
    return statements.reverse();
  }

  /** Every subject: those with a label in the order of the file, and then the others. */
  *subjects(): Generator<{ subject: string; line: number }> {
    const at = (number: number): { subject: string; line: number } => ({
      subject: this.#subjects.text(number),
      line: this.#lines.get(number),
    });
    for (let index = 0; index < this.#labelled.length; index++) yield at(this.#labelled.get(index));
    for (let number = 0; number < this.#subjects.size; number++) if (!this.#isLabelled.get(number)) yield at(number);
  }
}
