import { z } from 'zod';

export type JsonSchema = z.core.JSONSchema.BaseSchema;
type Metadata = z.core.GlobalMeta;

const COMPONENTS = '#/components/schemas/';

/** Turns zod schemas into JSON Schema, and collects the named ones as OpenAPI components. */
export class JsonSchemas {
  readonly components: Record<string, JsonSchema> = {};
  readonly #metadata = z.registry<Metadata>();

  constructor(named: Record<string, z.ZodType>) {
    const names = new Map<z.core.$ZodType, string>(Object.entries(named).map(([name, schema]) => [schema, name]));
    this.#metadata.get = (schema) => {
      const id = names.get(schema);
      return id ? { ...z.globalRegistry.get(schema), id } : z.globalRegistry.get(schema);
    };
  }

  of(schema: z.ZodType, io: 'input' | 'output'): JsonSchema {
    // Wrapped, so that a named schema becomes a reference at the top too.
    const { properties, $defs = {} } = z.toJSONSchema(z.object({ schema }), {
      io,
      metadata: this.#metadata,
      unrepresentable: 'any',
      override: ({ jsonSchema }) => {
        // Answers may gain fields, and clients that are made from the description have to take them.
        if (io === 'output' && jsonSchema.additionalProperties === false) delete jsonSchema.additionalProperties;
        if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
        if (io === 'output' && jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
        if (jsonSchema.format === 'date-time') delete jsonSchema.pattern;
      },
    });
    for (const [name, definition] of Object.entries($defs)) {
      if (!isUnnamed(name)) this.components[name] = relink(definition);
    }
    return relink(properties?.schema);
  }
}

/** The only recursive schema without a name is `z.json()`, which is any value. */
function isUnnamed(name: string): boolean {
  return name.startsWith('__');
}

function relink(schema: unknown): JsonSchema {
  return JSON.parse(JSON.stringify(schema), (key, value) => {
    if (key !== '$ref') return value;
    const name = value.split('/').at(-1);
    return isUnnamed(name) ? undefined : COMPONENTS + name;
  });
}
