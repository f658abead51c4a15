import type { Parameter } from '../../../sqlite/connection.ts';
import type { TextField } from '../../document/document.ts';
import type { Condition, KeyField, WordTest } from '../condition.ts';
import { BODY_COLUMNS, bodyMatchesSql } from './bodies.ts';
import type { Tables } from './index-file.ts';
import { ID_LISTS } from './row.ts';

/** A longer list is not tried term by term. */
const FEW_TERMS = 16;

/** Writes conditions as SQL on the row `r`, and collects the parameters. No caller's text goes into the SQL. */
export class Statement {
  readonly #numbers = new Map<Parameter, number>();

  constructor(private readonly tables: Tables) {}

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
      case 'keyStart':
        return this.#has('r.keys', `\n${condition.text}`);
      case 'words':
        if (BODY_COLUMNS.includes(condition.field)) {
          const { field, test } = condition;
          return `(+r.number IN (${bodyMatchesSql(this.tables.bodies, field, test, (text) => this.bind(text))}))`;
        }
        return this.tables.textFields.includes(condition.field) ? this.#words(condition.field, condition.test) : '(0)';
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
    if (field === 'keys') return either(values.map((key) => this.#has('r.keys', `\n${key}\n`)));
    const isIds = ID_LISTS.some((name) => name === field);
    if (isIds && values.length <= 10) {
      return either(values.map((id) => this.#has(`r.${field}`, JSON.stringify(id))));
    }
    const isList = isIds || field === 'associations';
    return isList ? some(`json_each(r.${field})`, this.#among('value', values)) : this.#among(`r.${field}`, values);
  }

  #words(field: TextField, test: WordTest): string {
    const column = `r.${field}`;
    switch (test.op) {
      case 'oneOf': {
        if (test.terms.length <= FEW_TERMS) return either(test.terms.map((term) => this.#has(column, ` ${term} `)));
        // A term holds no quotation mark and no backslash.
        const own = `json_each('["' || replace(${column}, ' ', '","') || '"]')`;
        return `(${column} <> '' AND ${some(own, this.#among('value', test.terms))})`;
      }
      case 'prefix':
        return this.#has(column, ` ${test.text}`);
      case 'phrase':
        return this.#has(column, ` ${test.terms.join(' ')}${test.isOpen ? '' : ' '}`);
      case 'infix':
        return this.#has(column, test.text);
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
