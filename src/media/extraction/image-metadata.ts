import { isUtf8 } from 'node:buffer';
import ExifReader from 'exifreader';
import { describeByDublinCore, type Properties, propertiesIn } from './dublin-core.ts';
import { type Findings, keywordsIn } from './findings.ts';
import { localTime } from './tidy.ts';

type Tag = { description?: unknown; value?: unknown };
type Tags = Partial<Record<string, Tag | Tag[]>>;

/** Takes each value from XMP, else IPTC, else EXIF. Damaged metadata costs nothing but itself. */
export async function describeImage(findings: Findings, bytes: Buffer, packet?: Buffer): Promise<void> {
  const options = {
    expanded: true,
    async: true,
    excludeTags: { xmp: true, icc: true, mpf: true, thumbnail: true },
  } as const;
  const tags: Partial<ExifReader.ExpandedTags> = await Promise.resolve()
    .then(() => ExifReader.load(bytes, options))
    .catch(() => ({}));
  const xmp: Properties = await propertiesIn([(packet ?? packetIn(bytes)).toString()]).catch(() => new Map());
  const [exif, iptc, png] = [tags.exif, tags.iptc, tags.pngText].map((group) => (group ?? {}) as Tags) as [
    Tags,
    Tags,
    Tags,
  ];
  const first = (group: Tags, name: string): string | undefined => textsOf(group[name])[0];

  describeByDublinCore(findings, xmp);
  findings.describe({
    title: first(iptc, 'Object Name') ?? xmp.get('Headline')?.[0] ?? first(iptc, 'Headline'),
    author: textsOf(iptc['By-line']).join(', '),
    keywords: textsOf(iptc.Keywords),
    description: first(iptc, 'Caption/Abstract'),
    copyright: first(iptc, 'Copyright Notice'),
  });
  // Editors often write only the day to XMP and IPTC, so the camera's own time goes before their `DateCreated`.
  const times = [
    xmp.get('DateTimeOriginal')?.[0],
    first(exif, 'DateTimeOriginal'),
    xmp.get('DateCreated')?.[0],
    `${first(iptc, 'Date Created')} ${first(iptc, 'Time Created')}`,
    first(exif, 'DateTimeDigitized'),
  ];
  const [make = '', model = ''] = ['Make', 'Model'].map((name) => (first(exif, name) ?? xmp.get(name)?.[0])?.trim());
  const [brand = ''] = make.toLowerCase().split(' ');
  findings.describe({
    title: first(exif, 'XPTitle') ?? first(png, 'Title'),
    author: first(exif, 'Artist') ?? first(exif, 'XPAuthor') ?? first(png, 'Author'),
    keywords: keywordsIn(first(exif, 'XPKeywords')),
    description: first(exif, 'ImageDescription') ?? first(png, 'Description'),
    copyright: first(exif, 'Copyright') ?? first(png, 'Copyright'),
    taken: times.map(localTime).find(Boolean),
    camera: model.toLowerCase().includes(brand) ? model : `${make} ${model}`,
    latitude: degrees(tags.gps?.Latitude, 90),
    longitude: degrees(tags.gps?.Longitude, 180),
  });
}

/** The packet of an image that sharp cannot open. */
function packetIn(bytes: Buffer): Buffer {
  const start = bytes.indexOf('<x:xmpmeta');
  return start < 0 ? Buffer.alloc(0) : bytes.subarray(start, Math.max(start, bytes.indexOf('</x:xmpmeta>', start)));
}

/** A tag's texts. Many are UTF-8 without saying so. */
function textsOf(tag: Tag | Tag[] | undefined): string[] {
  return [tag ?? []].flat().flatMap(({ description }) => {
    if (typeof description !== 'string' || !description.replaceAll('\0', '').trim()) return [];
    const bytes = Buffer.from(description, 'latin1');
    return bytes.toString('latin1') === description && isUtf8(bytes) ? bytes.toString() : description;
  });
}

function degrees(value: number | undefined, limit: number): number | undefined {
  return value !== undefined && Math.abs(value) <= limit ? Number(value.toFixed(7)) : undefined;
}
