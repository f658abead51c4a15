import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { X } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useState } from 'react';
import { api, messageOf } from '../data/api.ts';
import type { LISTED_KINDS } from '../data/kinds.ts';
import { useFolder } from '../data/queries.ts';
import { useWorkspace } from '../data/workspace.ts';
import { useSettled } from '../state/use-settled.ts';
import { Button } from './button.tsx';
import type { Control } from './field.tsx';
import { Highlighted } from './text.tsx';

interface Props extends Control {
  /** A folder's id, or empty. */
  value: string;
  onChange(id: string): void;
  /** Folders alone by default. */
  kinds?: typeof LISTED_KINDS;
  placeholder?: string;
  disabled?: boolean;
  'aria-label'?: string;
}

/** Finds a folder by typing a part of its title. */
export function FolderPicker({ value, onChange, kinds, placeholder = 'Type a title', ...control }: Props): ReactNode {
  const { dim } = useWorkspace();
  const [typed, setTyped] = useState<string | null>(null);
  const [active, setActive] = useState(0);
  const chosen = useFolder(value);
  const q = useSettled(typed?.trim() ?? '', 80);
  const found = useQuery({
    queryKey: ['suggest', dim, q, kinds],
    queryFn: ({ signal }) => api.suggest({ q, dim, kind: kinds, limit: 7, minSeq: api.seq }, { signal }),
    enabled: q !== '',
    placeholderData: keepPreviousData,
  });
  const isAsking = !!typed && q !== '';
  const options = (isAsking && found.data?.items) || [];
  const listId = `${control.id}-options`;

  const choose = (id: string): void => {
    onChange(id);
    setTyped(null);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (typed === null || event.nativeEvent.isComposing) return;
    if (event.key === 'ArrowDown') setActive(Math.min(active + 1, options.length - 1));
    else if (event.key === 'ArrowUp') setActive(Math.max(active - 1, 0));
    else if (event.key === 'Enter') choose(typed === '' ? '' : (options[active]?.id ?? value));
    else if (event.key === 'Escape') setTyped(null);
    else return;
    event.preventDefault();
  };
  return (
    <div className="picker">
      <div className="cluster">
        <input
          {...control}
          role="combobox"
          autoComplete="off"
          dir="auto"
          aria-expanded={options.length > 0}
          aria-controls={listId}
          aria-activedescendant={options[active] && `${listId}-${active}`}
          placeholder={placeholder}
          value={typed ?? (chosen.error ? `Not found here: ${value}` : (chosen.data?.titlePath ?? ''))}
          onChange={(event) => {
            setTyped(event.target.value);
            setActive(0);
          }}
          onFocus={(event) => event.target.select()}
          onBlur={() => (typed === '' ? choose('') : setTyped(null))}
          onKeyDown={onKeyDown}
        />
        {value && !control.disabled && <Button icon={X} label="Clear" onClick={() => choose('')} />}
      </div>
      <div id={listId} className="options" role="listbox" aria-label="Folders" hidden={options.length === 0}>
        {options.map(({ id, title, titlePath, highlights }, index) => (
          <div
            key={id}
            id={`${listId}-${index}`}
            role="option"
            tabIndex={-1}
            aria-selected={index === active}
            onMouseDown={(event) => {
              event.preventDefault();
              choose(id);
            }}
          >
            <bdi>
              <Highlighted text={title} ranges={highlights.title} />
            </bdi>
            <small>{titlePath}</small>
          </div>
        ))}
      </div>
      {isAsking && !found.isFetching && options.length === 0 && (
        <small role="status">{found.error ? messageOf(found.error) : 'No folder matches. Try fewer letters.'}</small>
      )}
    </div>
  );
}
