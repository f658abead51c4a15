import { FoldexError, quote } from '../common/errors.ts';
import { type FieldError, fieldsError } from '../common/parse.ts';
import type { NodeKind } from '../tree/model/kinds.ts';
import type { Properties } from '../tree/model/model.ts';
import { filingFault } from './filing-pattern.ts';
import { declarationFault } from './property-values.ts';
import type { NodeTypeSettings, PropertySettings } from './settings.ts';

export const FOLDER_TYPE = 'Folder';
export const SHORTCUT_TYPE = 'Shortcut';

const BUILT_IN: Record<string, NodeTypeSettings> = {
  [FOLDER_TYPE]: { open: true },
  [SHORTCUT_TYPE]: {
    superTypes: [FOLDER_TYPE],
    properties: {
      targetFolder: { type: 'reference', searchable: false },
      targetUrl: { type: 'keyword', pattern: '^https?://[^\\s/]\\S*$', searchable: false },
    },
  },
  File: { kind: 'file', open: true },
  Record: { kind: 'record', open: true },
  Content: { kind: 'content', open: true },
};

/** A node type with all that it inherits. */
export interface NodeType {
  readonly name: string;
  readonly label: string;
  readonly kind: NodeKind;
  /** Itself and all its supertypes, nearest first. */
  readonly lineage: readonly string[];
  /** The types that may be children; `null` allows any. */
  readonly children: readonly string[] | null;
  readonly properties: ReadonlyMap<string, PropertySettings>;
  /** The keys of the properties that are read along the chain. */
  readonly fallbackKeys: readonly string[];
  readonly requiredKeys: readonly string[];
  /** The values that a new node starts with. */
  readonly defaults: Properties;
  readonly open: boolean;
  readonly filing: string | null;
}

export class NodeTypes {
  readonly all: readonly NodeType[];
  readonly #byName: Map<string, NodeType>;

  constructor(settings: Record<string, NodeTypeSettings>) {
    const declared = new Map(Object.entries(BUILT_IN));
    for (const [name, own] of Object.entries(settings)) {
      // Settings from before there were kinds may use such a name for a folder type of their own.
      const builtIn = declared.get(name)?.kind && !own.kind ? undefined : declared.get(name);
      declared.set(name, { ...builtIn, ...own, properties: { ...builtIn?.properties, ...own.properties } });
    }
    this.all = [...declared.keys()].map((name) => inherit(name, declared));
    this.#byName = new Map(this.all.map((type) => [type.name, type]));
    const errors = this.all.flatMap((type) => faultsOf(type, declared));
    if (errors.length > 0) throw fieldsError('invalid_settings', errors);
  }

  /** The type of a stored folder. A type that the settings no longer have takes anything, so its folders stay usable. */
  of(name: string): NodeType {
    return this.#byName.get(name) ?? inherit(name, new Map([[name, { open: true }]]));
  }

  has(name: string): boolean {
    return this.#byName.has(name);
  }

  /** The type that a caller names. Refuses an unknown one. */
  require(name: string): NodeType {
    if (this.has(name)) return this.of(name);
    const names = this.all.map((type) => type.name).join(', ');
    throw fieldsError('invalid_request', [{ field: 'type', message: `${quote(name)} is not one of ${names}` }]);
  }

  /** The type that a node of this kind gets when none is named: the built-in one, unless a folder type has its name. */
  defaultFor(kind: NodeKind): NodeType {
    const type = this.all.find((candidate) => candidate.kind === kind);
    if (type) return type;
    throw new FoldexError('type_not_allowed', `No node type has the kind ${kind}. Declare one with "kind": "${kind}".`);
  }

  /** The type and all that inherit from it. */
  subtypesOf(name: string): string[] {
    return this.all.filter(({ lineage }) => lineage.includes(name)).map((type) => type.name);
  }

  allowsChild(parent: string, child: string): boolean {
    return this.of(parent).children?.some((allowed) => this.of(child).lineage.includes(allowed)) ?? true;
  }

  requireAllowedChild(parent: string, child: string): void {
    if (this.allowsChild(parent, child)) return;
    const allowed = this.of(parent).children?.join(', ') || 'none';
    throw new FoldexError(
      'type_not_allowed',
      `A folder of type ${parent} cannot hold one of type ${child}. It takes: ${allowed}.`,
    );
  }
}

function inherit(name: string, declared: Map<string, NodeTypeSettings>): NodeType {
  const names = new Set([name]);
  for (const known of names) for (const parent of declared.get(known)?.superTypes ?? []) names.add(parent);
  const layers = [...names].map((known) => declared.get(known) ?? {});
  const properties = new Map(layers.toReversed().flatMap((layer) => Object.entries(layer.properties ?? {})));
  return {
    name,
    label: layers[0]?.label ?? name,
    kind: layers.find((layer) => layer.kind)?.kind ?? 'folder',
    lineage: [...names],
    children: layers.find((layer) => layer.children)?.children ?? null,
    properties,
    fallbackKeys: [...properties].flatMap(([key, rule]) => (rule.fallback ? [key] : [])),
    requiredKeys: [...properties].flatMap(([key, rule]) => (rule.required ? [key] : [])),
    defaults: Object.fromEntries(
      [...properties].flatMap(([key, rule]) => (rule.default === undefined ? [] : [[key, rule.default]])),
    ),
    open: layers[0]?.open ?? false,
    filing: layers.find((layer) => layer.filing)?.filing ?? null,
  };
}

function faultsOf(type: NodeType, declared: Map<string, NodeTypeSettings>): FieldError[] {
  const { superTypes = [], children = [], properties = {} } = declared.get(type.name) ?? {};
  const unknown = (name: string): string | undefined => (declared.has(name) ? undefined : `there is no type ${name}`);
  const isRing = type.lineage.some((name) => declared.get(name)?.superTypes?.includes(type.name));
  const faults: (readonly [string, string | undefined])[] = [
    ...superTypes.map((name) => ['superTypes', unknown(name)] as const),
    ...children.map((name) => ['children', unknown(name)] as const),
    ...Object.entries(properties).map(([key, rule]) => [`properties.${key}`, declarationFault(key, rule)] as const),
    ['superTypes', isRing ? 'the type inherits from itself' : undefined],
    ['kind', kindFault(type, declared)],
    ['filing', type.filing ? filingFault(type.filing, type.properties, type.kind === 'file') : undefined],
  ];
  return faults.flatMap(([field, message]) => (message ? [{ field: `nodeTypes.${type.name}.${field}`, message }] : []));
}

function kindFault({ name, kind, lineage }: NodeType, declared: Map<string, NodeTypeSettings>): string | undefined {
  const other = lineage.find((above) => (declared.get(above)?.kind ?? kind) !== kind);
  if (other) return `the type has the kind ${kind}, and its supertype ${other} has another`;
  if (!Object.hasOwn(BUILT_IN, name)) return undefined;
  const builtIn = BUILT_IN[name]?.kind;
  const isReplaced = builtIn && !declared.get(name)?.kind;
  return isReplaced || kind === (builtIn ?? 'folder') ? undefined : `${name} has the kind ${builtIn ?? 'folder'}`;
}
