import { Parser } from 'htmlparser2';

const MAX_DEPTH = 200;

/** Receives the elements of an XML document, named without their namespace prefix. */
export interface XmlHandler {
  open?(name: string, attributes: Record<string, string>): void;
  text?(piece: string): void;
  /** `text` is the character data since the last opening tag. */
  close?(name: string, text: string): void;
}

export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** A lenient parser that is fed in chunks. It expands no declared entity, and fetches nothing. */
export function xmlParser(
  { open, text: onText, close }: XmlHandler,
  tooDeep: (cause: Error) => Error = (cause) => cause,
): Pick<Parser, 'write' | 'end'> {
  let [text, depth] = ['', 0];
  const handler = {
    onopentag(name: string, attributes: Record<string, string>): void {
      text = '';
      if (++depth > MAX_DEPTH) throw tooDeep(new Error('its XML nests too deeply'));
      open?.(localName(name), attributes);
    },
    ontext(piece: string): void {
      text += piece;
      onText?.(piece);
    },
    onclosetag(name: string): void {
      depth -= 1;
      close?.(localName(name), text);
    },
  };
  return new Parser(handler, { xmlMode: true });
}

export async function parseXml(chunks: AsyncIterable<string> | Iterable<string>, handler: XmlHandler): Promise<void> {
  const parser = xmlParser(handler);
  for await (const chunk of chunks) parser.write(chunk);
  parser.end();
}
