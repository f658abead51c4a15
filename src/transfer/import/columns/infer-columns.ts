import { quote } from '../../../common/errors.ts';
import { isLanguage } from '../../formats/languages.ts';
import { invalidFile } from '../diagnostics.ts';
import type { TableView } from '../layouts/table-view.ts';
import { type Column, settleRole } from './columns.ts';
import { looseRoleOf, stemOf } from './headers.ts';
import { distinctCount, isCode, isWords, share } from './values.ts';

/** The columns that may hold the titles where no header says so, best first. Several of equal worth are ambiguous. */
export function titleCandidates(view: TableView): Column[] {
  if (view.options.title === 'none') return [];
  const texts = view.all('property').filter((column) => {
    const values = view.values(column);
    return (
      !/^(properties|json)\./.test(column.name) &&
      share(values, Boolean) >= 0.5 &&
      share(
        values.filter(Boolean),
        looseRoleOf(column.name)?.role === 'title' ? (value) => /\p{L}/u.test(value) : isWords,
      ) >= 0.5
    );
  });
  // A column that repeats a few words, such as the name of a level, is no title.
  const variety = (column: Column): number => distinctCount(view.values(column));
  const varied = texts.filter(
    (column) => variety(column) * 2 >= Math.max(...texts.map(variety)) && variety(column) * 20 >= view.sample.length,
  );
  const rankOf = ({ name }: Column): number => {
    const loose = looseRoleOf(name);
    return loose ? (loose.role === 'title' ? loose.rank : Infinity) : 100;
  };
  const best = Math.min(100, ...varied.map(rankOf));
  return varied.filter((column) => rankOf(column) === best);
}

/** The columns whose values could be ids: every row has one of its own. Those that a header suggests come first. */
export function idCandidates(view: TableView): Column[] {
  if (view.options.id) return [];
  const rankOf = ({ name }: Column): number =>
    looseRoleOf(name)?.role === 'id' ? (looseRoleOf(name)?.rank ?? 0) : 100;
  return view
    .all('property')
    .filter((column) => {
      const values = view.values(column);
      return (
        distinctCount(values) >= values.length * 0.9 &&
        (rankOf(column) < 100
          ? share(values, (value) => !/\s\S+\s/.test(value) || isCode(value))
          : share(values, isCode)) >= 0.9
      );
    })
    .sort((a, b) => rankOf(a) - rankOf(b));
}

/** Gives the role of title to a column of text, so that no folder is named by its id while there is one. */
export async function inferTitles(view: TableView): Promise<void> {
  if (view.has('title')) return;
  const candidates = titleCandidates(view);
  const [first] = candidates;
  const isTranslated = (column: Column): boolean =>
    looseRoleOf(column.name)?.qualifier !== undefined || isLanguage(column.name);
  if (first && (await holdsProperties(view, first))) return;
  const family = candidates.filter(
    (column) =>
      stemOf(column.name) === stemOf(first?.name ?? '') &&
      (column === first || isTranslated(column) || isTranslated(first as Column)),
  );
  if (family.length < candidates.length) {
    const names = candidates
      .slice(0, 8)
      .map(({ name }) => quote(name))
      .join(', ');
    throw (
      view.table.unknownHeader ??
      invalidFile(`It is unclear which of ${names} holds the titles. Name it with --title, or give --title none.`)
    );
  }
  const translations =
    first && isTranslated(first)
      ? view
          .all('property')
          .filter(
            (column) =>
              isTranslated(column) &&
              stemOf(column.name) === stemOf(first.name) &&
              looseRoleOf(column.name)?.rank === looseRoleOf(first.name)?.rank,
          )
      : [];
  for (const column of new Set([...family, ...translations]))
    Object.assign(column, { role: 'title', qualifier: looseRoleOf(column.name)?.qualifier });
  settleRole(view.columns, 'title', view.stager);

  // Beside a title that a header names outright, a column such as `shop_id` stays a property.
  const [id] = first && !view.has('id') ? idCandidates(view) : [];
  if (id && looseRoleOf(id.name)?.role === 'id' && distinctCount(view.values(id)) === view.sample.length)
    id.role = 'id';
  if (!view.has('id') && !view.has('title')) {
    const names = view.table.headers.slice(0, 30).map(quote).join(', ');
    throw invalidFile(
      `None of ${names} is known as an id, title or path. Name the columns with --id, --title or --path.`,
    );
  }
}

/** A file of ids and descriptions adds properties if its folders exist, and mostly have other titles. */
async function holdsProperties(view: TableView, column: Column): Promise<boolean> {
  const [ids, texts] = [view.values(view.first('id')).slice(0, 50), view.values(column)];
  if (!view.has('id')) return false;
  const titles = await view.stager.storedTitles(ids);
  const stored = titles.flatMap((title, at) => (title === undefined ? [] : [title === texts[at]?.normalize('NFC')]));
  return stored.length * 2 > ids.length && share(stored, Boolean) < 0.3;
}
