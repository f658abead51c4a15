export const UNKNOWN_TYPE = 'application/octet-stream';

/** Whether a media type is one of `patterns`, which may end with `/*`. */
export function matchesType(mediaType: string, patterns: readonly string[]): boolean {
  return patterns.some(
    (pattern) =>
      pattern === mediaType ||
      pattern === '*/*' ||
      (pattern.endsWith('/*') && mediaType.startsWith(pattern.slice(0, -1))),
  );
}

const OFFICE = 'application/vnd.openxmlformats-officedocument';

export const DOCX = `${OFFICE}.wordprocessingml.document`;
export const XLSX = `${OFFICE}.spreadsheetml.sheet`;
export const PPTX = `${OFFICE}.presentationml.presentation`;
export const DOC = 'application/msword';
export const XLS = 'application/vnd.ms-excel';
export const PPT = 'application/vnd.ms-powerpoint';
export const PDF = 'application/pdf';
export const SVG = 'image/svg+xml';

/** The zipped Office formats, with their templates and their forms with macros. */
export const OOXML =
  /^application\/vnd\.(openxmlformats-officedocument\.|ms-(word|excel|powerpoint)\.\w+\.macroenabled\.12$)/;
/** OpenDocument, and the format of OpenOffice 1. */
export const OPEN_DOCUMENT = /^application\/vnd\.(oasis\.opendocument|sun\.xml)\./;
export const FONT = /^font\/(ttf|otf|woff2?|collection)$/;
/** The images whose pixels sharp reads. */
export const DRAWABLE_IMAGE = /^image\/(jpeg|a?png|gif|webp|avif|tiff|svg\+xml)$/;
export const XML = /^(application|text)\/xml$|\+xml$/;
export const TEXT =
  /^(text|message)\/|[/+](json5?|xml|yaml)$|^application\/(x-)?(javascript|ecmascript|node|ndjson|sql|toml|sh|csh|tex|latex|subrip|httpd-php|mbox|n-triples)$/;

/** Whether Foldex draws such files without a plugin. */
export function isDrawable(mediaType: string): boolean {
  return mediaType === PDF || DRAWABLE_IMAGE.test(mediaType) || FONT.test(mediaType);
}
