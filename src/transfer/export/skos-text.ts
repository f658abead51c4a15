import type { Point, Space } from '../../dimensions/space.ts';
import type { Schema } from '../../schema/schema.ts';
import { byCodeUnit } from '../../text/collation.ts';
import type { Folder } from '../../tree/model/model.ts';
import { languageTag, pointFor } from '../formats/languages.ts';
import { FOLDEX, SKOS, SKOS_NOTES, type VariantRest } from '../formats/skos.ts';
import type { Content, Selection } from './selection.ts';

const SCHEME = `<${FOLDEX}scheme>`;
const IRI = /^(https?:\/\/|urn:(?!uuid:|foldex:))[^\s\p{Cc}<>"{}|^`\\]+$/u;

/** A SKOS vocabulary in Turtle. What SKOS has no term for is in Foldex's own namespace, so an import restores it. */
export async function* skosText({ space }: Schema, selection: Selection): AsyncGenerator<string> {
  const { points } = selection;
  const suffixes = new Map(points.map((point) => [point, languageSuffix(point, space)]));
  yield `@prefix skos: <${SKOS}> .\n@prefix foldex: <${FOLDEX}> .\n\n${SCHEME} a skos:ConceptScheme .\n`;
  for await (const batch of selection.batches()) {
    const concepts = batch.map(({ folder, lineage: { parent }, level }) => {
      const statements = [
        'a skos:Concept',
        `skos:inScheme ${SCHEME}`,
        parent && level > 0 ? `skos:broader ${iriOf(parent.folder)}` : `skos:topConceptOf ${SCHEME}`,
        ...[...selection.contentsOf(folder, points)].flatMap(([point, content]) =>
          variantStatements(point, content, suffixes.get(point)),
        ),
        ...(folder.externalId === null || IRI.test(folder.externalId)
          ? []
          : [`skos:notation ${literal(folder.externalId)}`]),
        ...(['id', 'externalId', 'name', 'type'] as const).flatMap((key) =>
          folder[key] === null ? [] : `foldex:${key} ${literal(folder[key])}`,
        ),
      ];
      return `\n${iriOf(folder)} ${statements.join(' ;\n  ')} .\n`;
    });
    yield concepts.join('');
  }
}

/** `@de` for the point that an import reads that language at, '' for the neutral one, and `undefined` for any other. */
function languageSuffix(point: Point, space: Space): string | undefined {
  if (point === space.neutral) return '';
  const tags = [...Object.values(point.dim), point.locale].flatMap((spelling) => languageTag(spelling) ?? []);
  const tag = tags.find((other) => pointFor(other, space, space.defaultPoint)?.point === point);
  return tag && `@${tag}`;
}

function variantStatements(
  point: Point,
  { title, aliases, properties }: Content,
  suffix: string | undefined,
): string[] {
  const entries = Object.entries(properties).sort(([a], [b]) => byCodeUnit(a, b));
  const notes = entries.filter(
    ([key, value]) =>
      suffix !== undefined &&
      SKOS_NOTES.includes(key) &&
      typeof value === 'string' &&
      /\S/.test(value) &&
      value.isWellFormed(),
  );
  const others = entries.filter((entry) => !notes.includes(entry));
  const rest: VariantRest = {
    point: point.label,
    ...(suffix === undefined && { title, aliases: aliases.length > 0 ? [...aliases] : undefined }),
    properties: others.length > 0 ? Object.fromEntries(others) : undefined,
  };
  const labels = [['prefLabel', title], ...aliases.map((alias) => ['altLabel', alias]), ...notes];
  return [
    ...(suffix === undefined ? [] : labels.map(([term, text]) => `skos:${term} ${literal(String(text))}${suffix}`)),
    `foldex:variant ${literal(JSON.stringify(rest))}`,
  ];
}

/** A folder that came from a vocabulary keeps its concept's IRI. */
function iriOf({ id, externalId }: Folder): string {
  return `<${externalId !== null && IRI.test(externalId) ? externalId : `urn:uuid:${id}`}>`;
}

/** Turtle's strings have all the escapes of JSON's. */
function literal(text: string): string {
  return JSON.stringify(text);
}
