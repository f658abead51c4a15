import { type Passage, passagesOf } from '../../text/html.ts';
import type { Json } from '../../tree/model/model.ts';
import type { TextField } from './document.ts';
import type { PropertyRule } from './property-rules.ts';
import { scalarsOf, timeOf } from './values.ts';

export interface PropertyText {
  readonly field: TextField;
  readonly text: string;
  /** In an `html` property: where the markup has the text. */
  readonly passage?: Passage;
}

/** What `q` searches in a property's value. Of an undeclared one, that is its texts and numbers, but no dates. */
export function propertyTexts(value: Json, { type, field, headingField }: PropertyRule): PropertyText[] {
  if (!field) return [];
  const texts: PropertyText[] = [];
  for (const [, scalar] of scalarsOf(null, value)) {
    const text = String(scalar);
    if (!type && (typeof scalar === 'boolean' || timeOf(text) !== undefined)) continue;
    if (!headingField) texts.push({ field, text });
    else
      for (const passage of passagesOf(text))
        texts.push({ field: passage.isHeading ? headingField : field, text: passage.text, passage });
  }
  return texts;
}
