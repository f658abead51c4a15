import { Search } from 'lucide-react';
import { type KeyboardEvent as ReactKeyboardEvent, type ReactNode, useEffect, useRef } from 'react';
import { adjust, go, place } from '../state/place.ts';
import { useStore } from '../state/store.ts';
import { isTyping, Key } from '../ui/menu.tsx';

export function SearchBox(): ReactNode {
  const { q, view } = useStore(place);
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      if (!(event.key === '/' && !isTyping(event)) && !(event.key === 'k' && (event.ctrlKey || event.metaKey))) return;
      event.preventDefault();
      input.current?.focus();
      input.current?.select();
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);

  const toHits = (event: ReactKeyboardEvent): void => {
    if ((event.key !== 'ArrowDown' && event.key !== 'Enter') || event.nativeEvent.isComposing) return;
    event.preventDefault();
    go({ view: 'search' });
    document.querySelector<HTMLElement>('.hit')?.focus();
  };
  return (
    <search className="search-box">
      <Search />
      <input
        ref={input}
        type="search"
        aria-label="Search"
        placeholder="Search"
        dir="auto"
        autoComplete="off"
        spellCheck={false}
        value={q}
        // A search that starts in another view starts afresh, so that no forgotten filter hides its hits.
        onChange={({ target }) =>
          view === 'search'
            ? adjust({ q: target.value })
            : go({ view: 'search', q: target.value, under: '', choices: [] })
        }
        onKeyDown={toHits}
      />
      {!q && <Key>/</Key>}
    </search>
  );
}
