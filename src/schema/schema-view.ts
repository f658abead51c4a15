import { z } from 'zod';
import { DimensionSettings } from '../dimensions/settings.ts';
import { NODE_KINDS } from '../tree/model/kinds.ts';
import { Dim } from '../tree/model/responses.ts';
import type { Schema } from './schema.ts';
import { PropertySettings } from './settings.ts';

export const SchemaView = z.object({
  dimensions: DimensionSettings,
  points: z.array(
    z.object({ dim: Dim, label: z.string(), locale: z.string(), fallbacks: z.array(Dim), url: z.string() }),
  ),
  nodeTypes: z.record(
    z.string(),
    z.object({
      label: z.string(),
      kind: z.enum(NODE_KINDS),
      superTypes: z.array(z.string()),
      children: z.array(z.string()).nullable(),
      properties: z.record(z.string(), PropertySettings),
      open: z.boolean(),
      filing: z.string().nullable(),
    }),
  ),
  uniqueTitles: z.boolean(),
});

export type SchemaView = z.infer<typeof SchemaView>;

export function schemaView({ settings, space, types, prefixes }: Schema, isPublic = false): SchemaView {
  return {
    dimensions: settings.dimensions,
    points: space.points.map((point) => ({
      dim: point.dim,
      label: point.label,
      locale: point.locale,
      fallbacks: point.chain.slice(1, -1).map((key) => space.dimOf(key)),
      url: prefixes.get(point)?.text ?? '',
    })),
    nodeTypes: Object.fromEntries(
      types.all.map(({ name, label, kind, lineage, children, properties, open, filing }) => [
        name,
        {
          label,
          kind,
          superTypes: lineage.slice(1),
          children: children && [...children],
          properties: Object.fromEntries([...properties].filter(([, rule]) => !isPublic || !rule.private)),
          open,
          filing,
        },
      ]),
    ),
    uniqueTitles: settings.uniqueTitles,
  };
}
