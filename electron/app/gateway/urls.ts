/** Adds parameters to a URL that may have some already, and leaves the rest of it as it was written. */
export function withQuery(url: string, parameters: Record<string, string | undefined>): string {
  const pairs = Object.entries(parameters).flatMap(([name, value]) =>
    value === undefined ? [] : [`${name}=${encodeURIComponent(Buffer.from(value).toString())}`],
  );
  return url + (url.includes('?') ? '&' : '?') + pairs.join('&');
}

/** One segment of a path. Colons stay, so that a DID reads as it does elsewhere. */
export function pathSegment(text: string): string {
  return encodeURIComponent(Buffer.from(text).toString()).replaceAll('%3A', ':');
}
