/** A colour and a symbol for each family of types. They are shapes alone, since a server may have no fonts. */
const ICONS: [RegExp, string, string][] = [
  [/^image\//, '#0f8a7e', 'M86 182l28-40 20 26 14-16 22 30zM154 116a8 8 0 1 0 .1 0'],
  [/^video\//, '#7a3fc4', 'M108 118v66l52-33z'],
  [/^audio\//, '#c2397d', 'M92 142v18M110 126v50M128 112v78M146 132v38M164 144v14'],
  [/^font\//, '#475569', 'M98 186l30-72 30 72M108 164h40'],
  [/\/pdf$/, '#c9302c', 'M90 122h76M90 150h76M90 178h44'],
  [/spreadsheet|excel|csv|tab-separated/, '#1e7e45', 'M88 118h80v66H88zM88 140h80M88 162h80M118 118v66'],
  [/presentation|powerpoint/, '#cf5c1c', 'M88 116h80v52H88zM128 168v18M108 188h40'],
  [/^text\/|word|opendocument\.text|rtf|epub|json|xml$/, '#2563b0', 'M90 122h76M90 150h76M90 178h44'],
  [/zip|tar$|compressed|archive/, '#9a7410', 'M116 104h12M128 120h12M116 136h12M116 158h24v28h-24z'],
];

/** An SVG of a sheet of paper, centred in any shape. */
export function iconOf(mediaType: string, width: number, height: number): Buffer {
  const [, colour = '#64748b', symbol = ''] = ICONS.find(([family]) => family.test(mediaType)) ?? [];
  return Buffer.from(
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 256 256">
      <g stroke="${colour}" stroke-width="8" stroke-linecap="round" stroke-linejoin="round" fill="none">
        <path d="M60 32h92l44 44v148H60z" fill="#fff"/><path d="M152 32v44h44${symbol}"/>
      </g>
    </svg>`,
  );
}
