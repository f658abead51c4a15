dimensions:
  language:
    default: en
    values: { en: {}, de: {}, de_CH: { fallback: de } }

roles:
  # Callers without credentials may read the catalogue, and nothing else.
  anonymous:
    grants: [{ actions: [read], under: /catalog }]
  editor:
    grants: [{ actions: [read, write] }]
  translator:
    inherits: [anonymous]
    grants:
      - actions: [retitle, edit, adopt]
        under: /catalog
        points: [{ language: de }, { language: de_CH }]

http:
  basePath: /foldex
  trustedProxies: [loopback]
  cors: [https://shop.example]
  rateLimit: { perSecond: 50, burst: 200 }

retention:
  trashDays: 90
