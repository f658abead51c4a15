import { TokenType } from '@streamparser/json';
import { quote } from '../../../../common/errors.ts';
import { isLanguage } from '../../../formats/languages.ts';
import type { ImportOptions } from '../../../options.ts';
import { isHeaderWord, looseRoleOf, roleOf } from '../../columns/headers.ts';
import { isCode, share } from '../../columns/values.ts';
import { invalidFile } from '../../diagnostics.ts';
import { namedColumns } from '../find-header.ts';
import { type Cell, isObject, MAX_COLUMNS, type Row, type Table } from '../table.ts';
import type { TextFile } from '../text/text-file.ts';
import type { JsonOutline } from './json-outline.ts';
import { childKeyTest, fieldsOf } from './json-table.ts';
import { jsonTokens } from './json-values.ts';

/** A keyed file is read whole, since its objects cannot be streamed. */
const MAX_BYTES = 16 * 1024 * 1024;
const MAX_VALUES = 250_000;
const WRAPPER = /^(data|categories|taxonomy|tree|folders|items|nodes|results?|codes|tags|keywords|terms)$/;

/** A JSON value with its line. The members of an object keep their order, which numeric keys lose in JavaScript. */
interface Member {
  readonly line: number;
  readonly key?: string;
  readonly scalar?: Cell;
  readonly members?: Member[];
  readonly isList?: boolean;
}

/** Whether the folders are the keys of objects, rather than objects that have a title or an id. */
export function isKeyed({ top, isLines, lists, firstItem }: JsonOutline, options: ImportOptions): boolean {
  if (isLines) return false;
  const isNamed = namedColumns(options).length > 0;
  if (!isObject(top)) {
    const objects = lists.map(({ first }) => first);
    const holdsFolders = (object: object): boolean => Object.values(object).every((value) => typeof value === 'object');
    return (
      !isNamed &&
      !Array.isArray(firstItem) &&
      objects.length > 0 &&
      objects.every((object) => !isRecord(object) && holdsFolders(object))
    );
  }
  const values = Object.values(top);
  if (values.length > 1 && values.every((value) => isObject(value) && isRecord(value))) return true;
  if (isRecord(top) || options.children) return false;
  const wrapped = values.length === 1 ? values[0] : undefined;
  if (isObject(wrapped) && Object.values(wrapped).every((value) => isObject(value) && isRecord(value)))
    return Object.keys(wrapped).length > 0;
  return !lists.some(({ first }) => isNamed || isRecord(first));
}

/** `{"Garden": {"Tools": ["Spades"]}}`, `{"01": "Garden"}` or `{"01": {"name": "Garden"}}` as rows. */
export async function keyedTable(text: TextFile, options: ImportOptions): Promise<Table> {
  const isChildKey = childKeyTest(options);
  const headers = new Map<string, number>();
  const rows: Row[] = [];
  const add = (line: number, fields: [string, Cell][], parent: number | null): number => {
    const cells: Cell[] = [];
    for (const [key, cell] of fields) cells[headers.get(key) ?? headers.set(key, headers.size).size - 1] = cell;
    if (headers.size > MAX_COLUMNS)
      throw invalidFile(`The objects have more than ${MAX_COLUMNS} different keys.`, line);
    return rows.push({ line, cells, nest: { own: rows.length, parent } }) - 1;
  };
  const addRecord = ({ line, key, members = [] }: Member, parent: number | null): void => {
    const holdsChildren = (member: Member): boolean => isChildKey(member.key ?? '') && !isIdList(member);
    const fields = fieldsOf(
      Object.fromEntries(
        members.filter((member) => !holdsChildren(member)).map((member) => [member.key, cellOf(member)]),
      ),
      () => false,
    );
    const roles = fields.map(([name]) =>
      isLanguage(name) ? 'title' : (roleOf(name)?.role ?? (isCode(key ?? '') && looseRoleOf(name)?.role)),
    );
    // The key is whichever of title and id the object lacks.
    const missing = ['title', 'id'].find((role) => !roles.includes(role as 'id'));
    const own = add(line, key !== undefined && missing ? [[missing, key], ...fields] : fields, parent);
    for (const list of members.filter(holdsChildren)) visit(list, own);
  };
  const isIdList = ({ isList, members = [] }: Member): boolean =>
    !!isList &&
    members.length > 0 &&
    members.every(({ scalar }) => scalar !== undefined && topKeys.has(String(scalar)));
  const visit = ({ members = [], isList }: Member, parent: number | null): void => {
    const areCodes = !isList && share(members, ({ key = '' }) => isCode(key)) >= 0.9;
    for (const member of members) {
      const { line, key, scalar } = member;
      const names = member.isList
        ? []
        : (member.members ?? []).filter(
            (inner) => !inner.members || isChildKey(inner.key ?? '') || roleOf(inner.key ?? '')?.role === 'title',
          );
      if (
        names.some(
          ({ key: name = '', scalar: value }) =>
            value !== null &&
            (isChildKey(name) || isRecord({ [name]: value }) || (typeof value === 'string' && isLanguage(name))),
        )
      )
        addRecord(member, parent);
      else if (key === undefined && member.members) visit(member, parent);
      else if (key === undefined) add(line, [['title', scalar]], parent);
      else if (member.members || scalar === null || scalar === '') visit(member, add(line, [['title', key]], parent));
      else if (areCodes && typeof scalar === 'string')
        add(
          line,
          [
            ['id', key],
            ['title', scalar],
          ],
          parent,
        );
      else {
        const cure =
          'Folders are objects with a title or name (name another key with --title), or keys that hold their children.';
        throw invalidFile(`This is no tree of folders: ${quote(key)} holds a plain value. ${cure}`, line);
      }
    }
  };

  let top = await membersOf(text);
  for (
    let [only, other] = top.members ?? [];
    only?.members && !other && WRAPPER.test(only.key ?? '');
    [only, other] = top.members ?? []
  )
    top = only;
  const topKeys = new Set(top.members?.map(({ key }) => key));
  visit(top, null);
  return {
    format: 'json',
    headers: [...headers.keys()],
    isNested: rows.some(({ nest }) => nest?.parent !== null),
    async *rows() {
      for (let at = 0; at < rows.length; at += 1000) yield rows.slice(at, at + 1000);
    },
  };
}

/** Whether the object has a title, an id or a path among its keys. A key that holds folders is a title itself. */
function isRecord(object: object): boolean {
  return Object.entries(object).some(([key, value]) => {
    const role = roleOf(key)?.role ?? (isHeaderWord(key) || key === 'text' ? looseRoleOf(key)?.role : undefined);
    if (!role || value === null || Array.isArray(value)) return false;
    return !isObject(value) || (role === 'title' && Object.keys(value).some(isLanguage));
  });
}

function cellOf({ scalar, members, isList }: Member): Cell {
  if (!members) return scalar;
  return (
    isList ? members.map(cellOf) : Object.fromEntries(members.map((member) => [member.key, cellOf(member)]))
  ) as Cell;
}

/** The whole file, whose syntax and depth `outlineOf` has checked. */
async function membersOf(text: TextFile): Promise<Member> {
  const tooLarge = (): Error =>
    invalidFile(
      `JSON that is keyed by titles or codes may have ${MAX_BYTES / 1024 ** 2} MB and ${MAX_VALUES.toLocaleString('en')} values. Write the folders as a list of objects.`,
    );
  if (text.bytes > MAX_BYTES) throw tooLarge();
  const open: Member[] = [{ line: 1, members: [], isList: true }];
  let key: Member | undefined;
  let count = 0;
  const steps = jsonTokens(text, ({ token, value }, line) => {
    if (token === TokenType.COMMA || token === TokenType.COLON) return;
    if (token === TokenType.RIGHT_BRACE || token === TokenType.RIGHT_BRACKET) return void open.pop();
    if (!open.at(-1)?.isList && !key) {
      key = { line, key: String(value) };
      return;
    }
    if (++count > MAX_VALUES) throw tooLarge();
    const isList = token === TokenType.LEFT_BRACKET;
    const member: Member = {
      line,
      ...key,
      ...(isList || token === TokenType.LEFT_BRACE ? { members: [], isList } : { scalar: value }),
    };
    key = undefined;
    open.at(-1)?.members?.push(member);
    if (member.members) open.push(member);
  });
  for await (const _ of steps);
  return open[0]?.members?.[0] ?? { line: 1 };
}
