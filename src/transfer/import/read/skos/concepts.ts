import { quote } from '../../../../common/errors.ts';
import { isUuid } from '../../../../common/ids.ts';
import { parse } from '../../../../common/parse.ts';
import { yieldToRequests } from '../../../../common/yield-to-requests.ts';
import { NEUTRAL, type VariantKey } from '../../../../dimensions/space.ts';
import { cleanText } from '../../../../text/title-path.ts';
import { isMainRegion, pointFor } from '../../../formats/languages.ts';
import { FOLDEX, SKOS_NOTES, VariantRest } from '../../../formats/skos.ts';
import type { Scratch } from '../../../storage/scratch-file.ts';
import { TextIndex } from '../../../storage/text-index.ts';
import { jsonOrText } from '../../columns/conventions.ts';
import { invalidFile, SEVERAL_PARENTS } from '../../diagnostics.ts';
import type { FileStager } from '../../staging/file-stager.ts';
import { handles, type StagedFolder, type StagedVariant } from '../../staging/staged-folder.ts';
import type { FolderRecords } from '../input.ts';
import type { Graph, Statement } from './graph.ts';

const MAX_LANGUAGES = 1000;

/** Where the texts of one language tag go. Of several tags for one point, the lowest rank gives the title. */
interface Target {
  readonly key: VariantKey;
  readonly rank: number;
}

/** Each concept of a SKOS vocabulary is a folder, whose external id is the concept's IRI. */
export function conceptRecords(graph: Graph, scratch: Scratch): FolderRecords {
  return {
    format: 'skos',
    layout: 'parent',
    stage: (stager) => new ConceptReader(graph, stager).stage(new TextIndex(scratch.file())),
  };
}

class ConceptReader {
  readonly #targets = new Map<string, Target | undefined>();

  constructor(
    private readonly graph: Graph,
    private readonly stager: FileStager,
  ) {}

  async stage(concepts: TextIndex): Promise<number> {
    const { graph, stager } = this;
    const tags = new Set<string>();
    await this.#eachSubject((subject) => {
      const statements = graph.about(subject);
      if (!isConcept(statements)) return;
      concepts.add(subject);
      for (const { language = '' } of this.#texts(statements, 'prefLabel'))
        if (tags.size < MAX_LANGUAGES) tags.add(language);
    });
    if (concepts.size === 0)
      throw invalidFile('This is RDF, but it has no SKOS concepts with labels. Convert it to SKOS or CSV.');
    this.#assignLanguages([...tags]);

    await this.#eachSubject((subject, line) => {
      if (concepts.find(subject) < 0) return;
      const statements = graph.about(subject);
      const broader = new Set(valuesOf(statements, 'broader').filter((other) => other !== subject));
      const [parent, other] = [...broader].filter((iri) => concepts.find(iri) >= 0);
      if (other) stager.warn(line, SEVERAL_PARENTS, quote(subject));
      if (!parent && broader.size > 0)
        stager.warn(line, 'Concepts whose broader ones are not in the file became top folders', quote(subject));
      stager.attempt(line, () =>
        stager.add(
          line,
          this.#folderOf(subject, statements, line),
          [handles.key(stager.file, subject)],
          parent ? handles.key(stager.file, parent) : null,
        ),
      );
    });
    return concepts.size;
  }

  async #eachSubject(visit: (subject: string, line: number) => void): Promise<void> {
    let count = 0;
    for (const { subject, line } of this.graph.subjects()) {
      visit(subject, line);
      if (++count % 500 > 0) continue;
      this.stager.progress();
      await yieldToRequests();
    }
  }

  #assignLanguages(tags: string[]): void {
    const { schema, point } = this.stager;
    const languages = tags.filter(Boolean).sort((a, b) => Number(isMainRegion(b)) - Number(isMainRegion(a)));
    for (const [at, tag] of languages.entries()) {
      const match = pointFor(tag, schema.space, point);
      this.#targets.set(tag, match && { key: match.point.key, rank: match.isExact ? 0 : at + 1 });
    }
    if (languages.length > 0 && !languages.some((tag) => this.#targets.get(tag))) {
      if (schema.space.defaultPoint !== schema.space.neutral)
        throw invalidFile(
          `The labels are in ${languages.join(', ')}, and none of these is a configured language. Add one to the settings.`,
        );
      // Without dimensions there is one title: the English one, or else the one in the first language.
      const english = languages.filter((tag) => /^en\b/i.test(tag));
      for (const [at, tag] of (english.length > 0 ? english : tags.filter(Boolean).slice(0, 1)).entries())
        this.#targets.set(tag, { key: point.key, rank: at });
    }
    const unused = languages.filter((tag) => !this.#targets.get(tag));
    if (unused.length > 0)
      this.stager.warn(0, 'Labels in languages that the settings do not have were left out', unused.join(', '));
  }

  /** A tag that only notes or aliases have goes to its own point, or else with the labels of its language. */
  #targetOf(tag: string): Target | undefined {
    if (!this.#targets.has(tag) && this.#targets.size < 2 * MAX_LANGUAGES) {
      const point = pointFor(tag, this.stager.schema.space, this.stager.point)?.point;
      const kin = [...this.#targets].find(([other, target]) => target && other.split('-')[0] === tag.split('-')[0]);
      this.#targets.set(tag, point ? { key: point.key, rank: MAX_LANGUAGES } : kin?.[1]);
    }
    return this.#targets.get(tag);
  }

  #folderOf(subject: string, statements: readonly Statement[], line: number): StagedFolder {
    const own = (name: string): string | undefined => valuesOf(statements, FOLDEX + name)[0];
    const isOwn = own('name') !== undefined;
    const untagged: Target = { key: isOwn ? NEUTRAL : this.stager.point.key, rank: Infinity };
    const variants = new Map<VariantKey, StagedVariant>();
    const placed = (...predicates: string[]): [StagedVariant, string][] =>
      predicates
        .flatMap((predicate) => this.#texts(statements, predicate))
        .flatMap(({ language, value }) => {
          const target = language ? this.#targetOf(language) : untagged;
          return target ? [{ ...target, value }] : [];
        })
        .sort((a, b) => (a.rank === b.rank ? 0 : a.rank - b.rank))
        .map(({ key, value }) => [variants.get(key) ?? (variants.set(key, { key }).get(key) as StagedVariant), value]);

    for (const [variant, title] of placed('prefLabel')) variant.title ??= cleanText(title);
    for (const [variant, title] of placed('label')) variant.title ??= cleanText(title);
    const [anyLabel] = [...this.#texts(statements, 'prefLabel'), ...this.#texts(statements, 'label')];
    if (variants.size === 0 && anyLabel && !isOwn) {
      this.stager.warn(
        line,
        'Concepts with no label in a configured language got the one that they have',
        quote(anyLabel.value),
      );
      variants.set(untagged.key, { key: untagged.key, title: cleanText(anyLabel.value) });
    }
    for (const [variant, alias] of placed('altLabel', 'hiddenLabel')) {
      variant.aliases ??= [];
      variant.aliases.push(cleanText(alias));
    }
    for (const note of SKOS_NOTES) {
      for (const [variant, text] of placed(note)) {
        const earlier = variant.properties?.[note];
        variant.properties = { ...variant.properties, [note]: earlier ? `${earlier}\n${text}` : text };
      }
    }
    if (isOwn) return this.#exportedFolder(own, valuesOf(statements, `${FOLDEX}variant`), variants);

    const [notation] = valuesOf(statements, 'notation');
    const titled = [...variants.values()].filter(({ title }) => title !== undefined);
    for (const variant of notation ? titled : [])
      variant.properties = { ...variant.properties, notation: notation ?? '' };
    // A name is made from the first title, so the import's own point goes first.
    titled.sort((a, b) => Number(b.key === untagged.key) - Number(a.key === untagged.key));
    return { externalId: subject.startsWith('_:') ? undefined : subject, variants: titled };
  }

  #exportedFolder(
    own: (name: string) => string | undefined,
    rests: string[],
    labelled: Map<VariantKey, StagedVariant>,
  ): StagedFolder {
    const variants = new Map<VariantKey, StagedVariant>();
    for (const json of rests) {
      const { point, properties, ...rest } = parse(VariantRest, jsonOrText(json), 'invalid_file');
      const { key } = this.stager.schema.space.point(point);
      variants.set(key, {
        ...labelled.get(key),
        ...rest,
        key,
        properties: { ...labelled.get(key)?.properties, ...properties },
      });
    }
    for (const [key, variant] of labelled) if (!variants.has(key)) variants.set(key, variant);
    const id = own('id')?.toLowerCase();
    return {
      id: id && isUuid(id) ? id : undefined,
      externalId: own('externalId'),
      name: own('name'),
      type: own('type'),
      variants: [...variants.values()],
    };
  }

  /** The texts of a predicate that are not blank. SKOS-XL has each label in a subject of its own. */
  #texts(statements: readonly Statement[], predicate: string): Statement[] {
    return statements
      .filter((statement) => statement.predicate === predicate)
      .flatMap((statement) =>
        statement.language === undefined
          ? this.graph
              .about(statement.value)
              .filter((inner) => inner.predicate === 'literalForm')
              .slice(0, 1)
          : [statement],
      )
      .filter(({ value }) => /\S/.test(value));
  }
}

/** Many vocabularies give their concepts a subclass or no type, so labels and links count too. */
function isConcept(statements: readonly Statement[]): boolean {
  const has = (predicate: string): boolean => statements.some((statement) => statement.predicate === predicate);
  const types = valuesOf(statements, 'type');
  if (!has('prefLabel') && !has('label') && !has(`${FOLDEX}name`)) return false;
  if (types.some((type) => /(^|[#:/])Concept$/.test(type))) return true;
  if (types.some((type) => /(Scheme|Collection|Ontology|Label|Property|Dataset|Organization|Level)$/.test(type)))
    return false;
  return !has('hasTopConcept') && (has('broader') || has('prefLabel'));
}

function valuesOf(statements: readonly Statement[], predicate: string): string[] {
  return statements.filter((statement) => statement.predicate === predicate).map(({ value }) => value);
}
