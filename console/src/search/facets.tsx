import { type ReactNode, useState } from 'react';
import type { FacetValue, SearchAnswer } from '../data/api.ts';
import { useWorkspace } from '../data/workspace.ts';
import { type Choice, go, place } from '../state/place.ts';
import { useStore } from '../state/store.ts';
import { Button } from '../ui/button.tsx';
import { Check } from '../ui/field.tsx';
import { capitalized, number } from '../ui/format.ts';
import { Link } from '../ui/link.tsx';
import { Section } from '../ui/section.tsx';
import { facetsOf } from './use-search.ts';

const FIRST_SHOWN = 8;

export function Facets({ facets }: Pick<SearchAnswer, 'facets'>): ReactNode {
  const { schema } = useWorkspace();
  const { choices } = useStore(place);
  return [...facetsOf(schema, choices)].map(([facet, title]) => {
    const values = facets[facet] ?? [];
    // Hides a type that every hit has, since choosing it would narrow nothing.
    const least = facet === 'type' || facet === 'kind' ? 2 : 1;
    const isOfUse = values.length >= least || values.some(({ selected }) => selected);
    return isOfUse && <Facet key={facet} facet={facet} title={title} values={values} choices={choices} />;
  });
}

interface FacetProps {
  facet: string;
  title: string;
  values: FacetValue[];
  choices: Choice[];
}

function Facet({ facet, title, values, choices }: FacetProps): ReactNode {
  const { nodeTypes } = useWorkspace().schema;
  const [isWhole, setWhole] = useState(false);
  const shown = values.filter(({ selected }, index) => isWhole || selected || index < FIRST_SHOWN);
  const rowOf = (entry: FacetValue): ReactNode => {
    const { value, count } = entry;
    const others = choices.filter((choice) => choice[0] !== facet || choice[1] !== value);
    const content = (
      <>
        <span className="grow">
          <bdi>
            {facet === 'type'
              ? (nodeTypes[value]?.label ?? value)
              : facet === 'kind'
                ? `${capitalized(value)}s`
                : nameOf(entry)}
          </bdi>
        </span>
        <span className="count">{number(count)}</span>
      </>
    );
    return (
      <li key={value}>
        {facet === 'tree' ? (
          <Link to={{ under: value }}>{content}</Link>
        ) : (
          <Check
            checked={others.length < choices.length}
            onChange={(isOn) => go({ choices: isOn ? [...others, [facet, value]] : others })}
          >
            {content}
          </Check>
        )}
      </li>
    );
  };
  return (
    <Section title={title}>
      <ul>{shown.map(rowOf)}</ul>
      {shown.length < values.length && (
        <Button look="quiet" className="more" onClick={() => setWhole(true)}>
          Show {values.length - shown.length} more
        </Button>
      )}
    </Section>
  );
}

function nameOf({ value, title, from, to }: FacetValue): string {
  if (from === undefined || to === undefined) return title ?? value;
  return [from, to].map((end) => String(end).replace(/T00:00:00(\.000)?Z$/, '')).join(' to under ');
}
