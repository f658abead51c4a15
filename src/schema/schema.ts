import { type Prefix, prefixesOf } from '../dimensions/prefixes.ts';
import { type Dim, impliedAfter, type Point, Space } from '../dimensions/space.ts';
import { NodeTypes } from './node-types.ts';
import type { Roles } from './roles.ts';
import { type RecordedSettings, TreeSettings } from './settings.ts';

/** The kind, and the id, of the record that holds the settings. */
export const SETTINGS = 'settings';

export interface SettingsRecord {
  settings: TreeSettings;
  /** See `Space`. */
  implied: Dim;
  /** Kept apart from `settings`, since only admins may see them. Missing until roles are first recorded. */
  roles?: Roles;
}

/** Recorded settings, ready for use. A process makes a new one only when they change. */
export class Schema {
  readonly settings: TreeSettings;
  readonly space: Space;
  readonly types: NodeTypes;
  readonly prefixes: ReadonlyMap<Point, Prefix>;

  /** Refuses settings that contradict themselves. */
  constructor(readonly record: SettingsRecord = { settings: TreeSettings.parse({}), implied: {} }) {
    this.settings = record.settings;
    this.space = new Space(record.settings.dimensions, record.implied);
    this.types = new NodeTypes(record.settings.nodeTypes);
    this.prefixes = prefixesOf(this.space);
  }

  /** The settings with the roles, as an admin sees them. */
  get recorded(): RecordedSettings {
    const { roles } = this.record;
    return { ...this.settings, ...(roles && { roles }) };
  }

  /** The schema that follows this one under other settings. */
  changedTo({ roles = this.record.roles, ...settings }: RecordedSettings): Schema {
    const implied = impliedAfter(this.settings.dimensions, this.record.implied, settings.dimensions);
    return new Schema({ settings, implied, roles });
  }

  /** Whether a root with this slug would have an address at `point` that reads as another point's prefix. */
  isReservedRootSlug(slug: string, point: Point): boolean {
    const own = this.prefixes.get(point);
    return (
      own?.segment === '' &&
      [...this.prefixes.values()].some(({ host, segment }) => host === own.host && segment === slug)
    );
  }
}
