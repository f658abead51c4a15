import type { Transform } from 'node:stream';
import type { Quad } from 'n3';
import { FoldexError } from '../../../../common/errors.ts';
import { FOLDEX } from '../../../formats/skos.ts';
import { invalidFile } from '../../diagnostics.ts';
import type { FolderRecords, TextFormat, TextInput } from '../input.ts';
import { isMarkup } from '../unsupported.ts';
import { conceptRecords } from './concepts.ts';
import { Graph } from './graph.ts';

/** SKOS, SKOS-XL, RDF and RDF Schema. */
const KNOWN =
  /^https?:\/\/www\.w3\.org\/(?:2004\/02\/skos\/core|2008\/05\/skos(?:-xl)?|1999\/02\/22-rdf-syntax-ns|2000\/01\/rdf-schema)#(\w+)$/;
/** Resolves relative IRIs, which would otherwise depend on where the file lay. */
const BASE_IRI = 'https://vocabulary.invalid/';
/** The most text without a statement. The parsers scan an unfinished token again with each chunk. */
const MAX_STATEMENT_LENGTH = 2 * 1024 * 1024;
/** An XML entity abbreviates a namespace. A longer one would only serve to blow the file up. */
const MAX_ENTITY_LENGTH = 200;

export const turtle: TextFormat = {
  name: 'turtle',
  detect(input) {
    const first = input.headLines.find((line) => !/^\s*#/.test(line))?.trim() ?? '';
    if (
      !/^(@(prefix|base)\s|(prefix\s+[\w.-]*:|base)\s*<|(<[a-z]+:[^\s<>]*>|_:\w+)\s+(<[a-z]+:|a\s))/i.test(first) &&
      !/^<[a-z]+:\/\/[^\s<>]*>$/.test(first)
    )
      return undefined;
    const open = async (): Promise<FolderRecords> => {
      const { StreamParser } = await import('n3');
      return read(input, new StreamParser({ baseIRI: BASE_IRI }) as unknown as Transform, 'Turtle');
    };
    return { certainty: 'certain', reason: 'The text starts with a prefix or a triple', open };
  },
};

export const rdfXml: TextFormat = {
  name: 'rdf/xml',
  detect(input) {
    const { head } = input;
    if (
      !isMarkup(head) ||
      !/<(\w+:)?RDF[\s>]|<(\w+:)?Concept(Scheme)?\s/.test(head) ||
      !head.includes('22-rdf-syntax-ns')
    )
      return undefined;
    const open = async (): Promise<FolderRecords> => {
      const { RdfXmlParser } = await import('rdfxml-streaming-parser');
      class Parser extends RdfXmlParser {
        protected override onDoctype(doctype: string): void {
          if (
            doctype.length > 50 * MAX_ENTITY_LENGTH ||
            doctype.split('<').some((part) => part.startsWith('!ENTITY') && part.indexOf('>') > MAX_ENTITY_LENGTH)
          )
            throw invalidFile(`An XML entity may have ${MAX_ENTITY_LENGTH} characters. Convert the file to Turtle.`);
          super.onDoctype(doctype);
        }
      }
      const parser = new Parser({
        baseIRI: BASE_IRI,
        validateUri: false,
        allowDuplicateRdfIds: true,
        trackPosition: true,
      });
      return read(input, parser as unknown as Transform, 'RDF/XML');
    };
    return { certainty: 'certain', reason: 'The XML has the namespace of RDF', open };
  },
};

async function read({ text, scratch, head }: TextInput, parser: Transform, syntax: string): Promise<FolderRecords> {
  const graph = new Graph(scratch);
  reportThrownErrors(parser);
  const quads: Quad[] = [];
  let failure: Error | undefined;
  let [line, openLength] = [1, 0];
  parser.on('data', (quad: Quad) => quads.push(quad));
  const ended = new Promise<void>((resolve) => {
    parser.on('end', resolve).on('error', (error: Error) => {
      failure ??= error;
      resolve();
    });
  });
  const store = (): void => {
    if (failure instanceof FoldexError) throw failure;
    if (failure) throw invalidFile(`This is not valid ${syntax} (${failure.message.slice(0, 150)}). Export it again.`);
    if (quads.length > 0) openLength = 0;
    for (const { subject, predicate, object } of quads.splice(0)) {
      const name = predicate.value.startsWith(FOLDEX) ? predicate.value : KNOWN.exec(predicate.value)?.[1];
      const language = object.termType === 'Literal' ? object.language : undefined;
      if (name)
        graph.add(
          iriOf(subject),
          { predicate: name, value: language === undefined ? iriOf(object) : object.value, language },
          line,
        );
    }
  };
  let tail = head;
  for await (const chunk of text.chunks()) {
    openLength += chunk.length;
    if (openLength > MAX_STATEMENT_LENGTH)
      throw invalidFile('A statement is too long, or a quote is not closed.', line);
    // Short lines are written one by one, so that each statement has about its line.
    for (const piece of openLength > 2 * chunk.length ? [chunk] : chunk.split(/(?<=\n)/)) {
      parser.write(piece);
      store();
      for (let at = piece.indexOf('\n'); at >= 0; at = piece.indexOf('\n', at + 1)) line += 1;
    }
    await new Promise(setImmediate);
    store();
    tail = (tail + chunk).trimEnd().slice(-100);
  }
  parser.end();
  await ended;
  store();
  // The XML parser does not report elements that are left open.
  if (syntax === 'RDF/XML' && !/(RDF|Concept|Scheme)\s*>$|-->$/.test(tail))
    throw invalidFile('The RDF/XML ends before it is complete. Copy or export the file again.');
  return conceptRecords(graph, scratch);
}

/** N3 throws at some malformed input, where a stream has to report it. From a buffered write, that would end the process. */
function reportThrownErrors(parser: Transform): void {
  const [transform, flush] = [parser._transform.bind(parser), parser._flush?.bind(parser)];
  const attempt = (work: () => void): void => {
    try {
      work();
    } catch (error) {
      parser.destroy(error as Error);
    }
  };
  parser._transform = (chunk, encoding, done) => attempt(() => transform(chunk, encoding, done));
  if (flush) parser._flush = (done) => attempt(() => flush(done));
}

function iriOf({ termType, value }: { termType: string; value: string }): string {
  if (termType === 'BlankNode') return `_:${value}`;
  return value.startsWith(BASE_IRI) ? value.slice(BASE_IRI.length) || value : value;
}
