import { TrustdeskError } from '@shared/errors/index';
import { revealInvisible } from '@shared/text';

export interface AllowList {
  allows(url: URL): boolean;
  /** Whether an entry other than `*` allows it. */
  names(url: URL): boolean;
  isConfigured(url: URL): boolean;
  /** A did:web always means https. Where only the host's http origin is configured, that stands in for it. */
  asConfigured(url: string): string;
}

/**
 * An entry is a host (`example.org`, `example.org:8443`, `*.example.org`, or `*` for any public host), or a whole
 * origin (`http://10.0.0.5:8080`). Only an origin is exempt from the https and address rules. A report names hosts and
 * never origins, so consenting to what a token asks for cannot open the local network to it.
 */
export function allowListOf(entries: readonly string[]): AllowList {
  const origins = new Set<string>();
  const hosts = new Set<string>();
  for (const entry of entries.map((text) => text.trim())) {
    const isOrigin = /^https?:\/\//i.test(entry);
    const address = isOrigin ? entry : `https://${entry}`;
    const url = URL.canParse(address) ? new URL(address) : undefined;
    if (!url || url.username || (!isOrigin && url.pathname !== '/')) {
      throw new TrustdeskError('INVALID_INPUT', `"${revealInvisible(entry)}" is not a host or an origin.`, {
        remedy: 'Write a host as example.org, or an origin as http://127.0.0.1:8080.',
      });
    }
    if (isOrigin) origins.add(url.origin);
    else hosts.add(url.host.replace('%2A', '*'));
  }
  const suffixes = [...hosts].filter((host) => host.startsWith('*.')).map((host) => host.slice(1));
  const names = ({ host }: URL) => hosts.has(host) || suffixes.some((suffix) => host.endsWith(suffix));
  return {
    allows: (url) => hosts.has('*') || names(url),
    names,
    isConfigured: ({ origin }) => origins.has(origin),
    asConfigured(url) {
      const { protocol, host, origin } = URL.canParse(url) ? new URL(url) : { protocol: '', host: '', origin: '' };
      const isPlain = protocol === 'https:' && !origins.has(origin) && origins.has(`http://${host}`);
      return isPlain ? url.replace(/^https:/i, 'http:') : url;
    },
  };
}
