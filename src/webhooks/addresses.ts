import { lookup } from 'node:dns';
import { BlockList, isIP, type LookupFunction } from 'node:net';

/** The ranges of IANA's special-purpose registry that are not reachable across the internet, and multicast. */
const NOT_PUBLIC = blockListOf([
  ...['0.0.0.0/8', '10.0.0.0/8', '100.64.0.0/10', '127.0.0.0/8', '169.254.0.0/16', '172.16.0.0/12', '192.0.0.0/24'],
  ...[
    '192.0.2.0/24',
    '192.88.99.0/24',
    '192.168.0.0/16',
    '198.18.0.0/15',
    '198.51.100.0/24',
    '203.0.113.0/24',
    '224.0.0.0/3',
  ],
  // Teredo and 6to4 carry an IPv4 address, which may be a private one.
  ...['2001::/23', '2001:db8::/32', '2002::/16', '3fff::/20'],
]);

/** All public IPv6 addresses lie here. Mapped and translated IPv4 addresses do not. */
const GLOBAL_UNICAST = blockListOf(['2000::/3']);

export const ALLOW_PRIVATE = 'Set webhooks.allowPrivate to send to such addresses.';

/** Whether an IP address is one on the internet. Any other text is not. */
export function isPublicAddress(address: string): boolean {
  const family = isIP(address);
  if (family === 4) return !NOT_PUBLIC.check(address, 'ipv4');
  return family === 6 && GLOBAL_UNICAST.check(address, 'ipv6') && !NOT_PUBLIC.check(address, 'ipv6');
}

/** Whether a URL's host is private on its face. A name is judged by `publicLookup`, each time that it is resolved. */
export function isPrivateHost({ hostname }: URL): boolean {
  const host = hostname.replace(/^\[|\]$|\.$/g, '');
  return isIP(host) ? !isPublicAddress(host) : /(^|\.)localhost$/.test(host);
}

/** Resolves a name for a connection, which then uses the very addresses that were judged. */
export const publicLookup: LookupFunction = (hostname, options, callback) => {
  lookup(hostname, options, (error, found, family) => {
    const addresses = error ? [] : typeof found === 'string' ? [found] : found.map(({ address }) => address);
    if (addresses.every(isPublicAddress)) callback(error, found, family);
    else callback(new Error(`${hostname} has a private or loopback address. ${ALLOW_PRIVATE}`), '');
  });
};

function blockListOf(ranges: string[]): BlockList {
  const list = new BlockList();
  for (const [address = '', bits] of ranges.map((range) => range.split('/'))) {
    list.addSubnet(address, Number(bits), address.includes(':') ? 'ipv6' : 'ipv4');
  }
  return list;
}
