import { useQuery } from '@tanstack/react-query';
import { ArrowRight, Languages, LoaderCircle } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { AdoptDialog } from '../actions/adopt-dialog.tsx';
import { dimName, labelOf, type Point, pointOf } from '../data/points.ts';
import { folderQuery } from '../data/queries.ts';
import { useWorkspace } from '../data/workspace.ts';
import { declaredFields, propertyFields } from '../form/fields.ts';
import { go, place } from '../state/place.ts';
import { useStore } from '../state/store.ts';
import { useSettled } from '../state/use-settled.ts';
import { BackToTree } from '../tree/back-to-tree.tsx';
import { Breadcrumbs } from '../ui/breadcrumbs.tsx';
import { Button } from '../ui/button.tsx';
import { openDialog } from '../ui/dialog.tsx';
import { counted, number } from '../ui/format.ts';
import { Segments, Select } from '../ui/select.tsx';
import { Empty, Failure, Loading, Notice } from '../ui/states.tsx';
import { cellEdits } from './cell-edits.ts';
import { FILTERS, type Filter, LineTable } from './line-table.tsx';
import type { Pair } from './translation.ts';
import { useTranslation } from './use-translation.ts';

/** The Translate view. The current point is the source, and the URL's `to` is the target. */
export function TranslateView(): ReactNode {
  const { schema, point: source } = useWorkspace();
  const { folder, to } = useStore(place);
  const others = schema.points.filter(({ label }) => label !== source.label);
  const target = pointOf({ ...schema, points: others }, to);
  const named = useSettled(folder, 150);
  const { data: scope, isPending } = useQuery(folderQuery(named, source.label));
  // A path in the URL is soon replaced by its id. The sheet goes by the id from the start, so that it keeps the focus.
  const top = scope?.id ?? named;
  const isResolving = isPending && named.startsWith('/');
  const [filter, setFilter] = useState<Filter>('all');
  const [field, setField] = useState('title');
  const texts = declaredFields(
    schema,
    ({ type, shared, list, enum: choices }) =>
      ['text', 'html', 'keyword'].includes(type) && !shared && !list && !choices,
  );
  const undeclared = propertyFields(schema, '', scope?.properties).filter(
    ({ field: name, rule }) =>
      rule.type === 'text' && !rule.list && !declaredFields(schema).some((spec) => spec.field === name),
  );
  const fields = new Map([
    ['title', 'Title'],
    ...[...texts, ...undeclared].map((spec) => [spec.field, spec.label] as const),
  ]);
  if (!fields.has(field)) fields.set(field, field.slice('properties.'.length));
  const optionsOf = (points: Point[]): [string, string][] =>
    points.map(({ dim }) => [labelOf(dim), dimName(schema, dim)]);
  return (
    <div className="page translate">
      <BackToTree />
      <header>
        <Breadcrumbs
          label="Translating"
          steps={scope ? [...scope.ancestors, scope] : []}
          to={(id) => ({ folder: id })}
        />
        <div className="heading">
          <h1 className="grow">Translate</h1>
          {fields.size > 1 && <Select aria-label="Text" value={field} options={[...fields]} onChange={setField} />}
          <div className="point-pair">
            <Select
              aria-label="From"
              value={labelOf(source.dim)}
              options={optionsOf(schema.points)}
              onChange={(dim) => go({ dim, to: dim === labelOf(target.dim) ? source.label : target.label })}
            />
            <ArrowRight />
            <Select
              aria-label="Into"
              value={labelOf(target.dim)}
              options={optionsOf(others)}
              onChange={(next) => go({ to: next })}
            />
          </div>
        </div>
      </header>
      {isResolving ? (
        <Loading>Reading the titles…</Loading>
      ) : (
        <Sheet
          key={`${top} ${source.label} ${target.label} ${field}`}
          pair={{ top, source, target, field }}
          filter={filter}
          onFilter={setFilter}
        />
      )}
    </div>
  );
}

function Sheet({ pair, filter, onFilter }: { pair: Pair; filter: Filter; onFilter(filter: Filter): void }): ReactNode {
  const workspace = useWorkspace();
  const { lines, error, tooMany, isStale, load, setText } = useTranslation(pair);
  if (tooMany) {
    return (
      <Empty
        icon={Languages}
        title={`${counted(tooMany, 'folder')} are a lot to load`}
        actions={<Button onClick={load}>Load them all</Button>}
      >
        Choose a smaller part in the tree, or load them all and wait a little.
      </Empty>
    );
  }
  if (!lines) return error ? <Failure error={error} retry={load} /> : <Loading>Reading the titles…</Loading>;

  const left = lines.filter(FILTERS.untranslated.test).length;
  const tops = lines.filter((line) => line.level === 0 && workspace.may('adopt', line, pair.target));
  const adopt = (): void => openDialog(<AdoptDialog folders={tops} from={pair.source.dim} to={pair.target} />);
  return (
    <>
      <div className="cluster wrap">
        <Segments
          label="Show"
          value={filter}
          options={Object.entries(FILTERS).map(([name, { label }]) => [name as Filter, label])}
          onChange={onFilter}
        />
        <span className="grow tally" role="status">
          <progress aria-label="Translated" max={lines.length} value={lines.length - left} />
          {number(left)} of {number(lines.length)} left
        </span>
        <SavingState />
        {left > 0 && pair.field === 'title' && tops.length > 0 && <Button onClick={adopt}>Copy the rest…</Button>}
      </div>
      <Failure error={error} retry={load} />
      {isStale && <Notice actions={<Button onClick={load}>Reload</Button>}>This part of the tree has changed.</Notice>}
      <LineTable
        lines={lines}
        pair={pair}
        filter={filter}
        isHtml={declaredFields(workspace.schema).some(
          ({ field, rule }) => field === pair.field && rule.type === 'html',
        )}
        onSaved={setText}
      />
    </>
  );
}

function SavingState(): ReactNode {
  const edits = [...useStore(cellEdits).values()];
  const [saving, failed] = [edits.filter(({ isSaving }) => isSaving).length, edits.filter(({ error }) => error).length];
  return (
    <span className="cluster" role="status">
      {saving > 0 && (
        <>
          <LoaderCircle className="spin" /> Saving {counted(saving, 'text')}…
        </>
      )}
      {failed > 0 && <span className="fault">{counted(failed, 'text')} not saved</span>}
    </span>
  );
}
