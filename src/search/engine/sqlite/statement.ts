import type { Parameter } from '../../../sqlite/connection.ts';
import type { TextField } from '../../document/document.ts';
import type { Condition, KeyField, WordTest } from '../condition.ts';
import type { Vocabulary } from './vocabulary.ts';

/** Writes conditions as SQL on the row `r`, and collects the parameters. No caller's text goes into the SQL. */
export class Statement {
  readonly #numbers = new Map<Parameter, number>();

  constructor(
    private readonly textFields: readonly TextField[],
    private readonly vocabulary: Vocabulary,
  ) {}

  get parameters(): Parameter[] {
    return [...this.#numbers.keys()];
  }

  /** The placeholder for a value. */
  bind(value: Parameter): string {
    if (!this.#numbers.has(value)) this.#numbers.set(value, this.#numbers.size + 1);
    return `?${this.#numbers.get(value)}`;
  }

  /** A table of one property's values or ranks. */
  each(column: 'values' | 'ranks', key: string): string {
    return `json_each(r."${column}", ${this.bind(`$."${key}"`)})`;
  }

  /** Never NULL. */
  sql(condition: Condition): string {
    switch (condition.op) {
      case 'all':
        return `(${condition.of.map((part) => this.sql(part)).join(' AND ') || 1})`;
      case 'any':
        return either(condition.of.map((part) => this.sql(part)));
      case 'not':
        return `(NOT ${this.sql(condition.of)})`;
      case 'is':
        return this.#is(condition.field, condition.values);
      case 'isRoot':
        return '(r.depth = 1)';
      case 'titleStart':
        return this.#has('r.keys', `|${condition.text}`);
      case 'words':
        return this.textFields.includes(condition.field) ? this.#words(condition.field, condition.test) : '(0)';
      case 'value':
        return some(this.each('values', condition.key), this.#among('value', condition.values));
      case 'rank': {
        const { key, gte, lt } = condition;
        return some(this.each('ranks', key), `value >= ${this.bind(gte)} AND value < ${this.bind(lt)}`);
      }
      case 'analyzed':
        return '(0)';
    }
  }

  #is(field: KeyField, values: readonly string[]): string {
    if (field === 'keys') return either(values.map((key) => this.#has('r.keys', `|${key}|`)));
    if (field === 'ancestorIds' && values.length <= 10) {
      return either(values.map((id) => this.#has('r.ancestorIds', JSON.stringify(id))));
    }
    const isList = field === 'ancestorIds' || field === 'associations';
    return isList ? some(`json_each(r.${field})`, this.#among('value', values)) : this.#among(`r.${field}`, values);
  }

  #words(field: TextField, test: WordTest): string {
    const column = `r.${field}`;
    switch (test.op) {
      case 'phrase':
        return this.#has(column, ` ${test.words.join(' ')} `);
      case 'stem':
        return either([column, `${column}Stems`].map((text) => this.#has(text, ` ${test.text} `)));
      case 'part': {
        const rest = '[^ ]'.repeat(test.rest);
        const pattern = { start: ` ${test.text}${rest}`, end: `${rest}${test.text} `, anywhere: test.text }[test.place];
        return test.rest === 0 ? this.#has(column, pattern) : `(${column} GLOB ${this.bind(`*${pattern}*`)})`;
      }
      case 'typo': {
        const words = this.vocabulary.wordsFor(test).map((word) => ` ${word} `);
        if (words.length <= 20) return either(words.map((word) => this.#has(column, word)));
        return some(`json_each(${this.bind(JSON.stringify(words))})`, `instr(${column}, value)`);
      }
    }
  }

  #has(column: string, text: string): string {
    return `(instr(${column}, ${this.bind(text)}) > 0)`;
  }

  #among(column: string, values: readonly string[]): string {
    if (values.length === 1) return `(${column} = ${this.bind(values[0] as string)})`;
    return `(${column} IN (SELECT value FROM json_each(${this.bind(JSON.stringify(values))})))`;
  }
}

function either(parts: readonly string[]): string {
  return `(${parts.join(' OR ') || 0})`;
}

function some(table: string, where: string): string {
  return `EXISTS (SELECT 1 FROM ${table} WHERE ${where})`;
}
