declare module 'secp256k1/bindings.js' {
  const native: typeof import('secp256k1');
  export default native;
}

declare module 'jsonld' {
  const jsonld: {
    expand(document: object, options: object): Promise<unknown[]>;
    canonize(document: object, options: object): Promise<string>;
  };
  export default jsonld;
}

/** The packages of JSON-LD contexts. Those that are ES modules have the named export, and the others the default. */
declare module '*-context' {
  export const contexts: Map<string, unknown>;
  const bundle: { contexts: typeof contexts };
  export default bundle;
}

/** Its own declarations leave out that its contexts are a map. */
declare module '@transmute/security-context' {
  const bundle: { contexts: Map<string, unknown> };
  export default bundle;
}

declare module 'html-to-text' {
  export function convert(html: string, options: object): string;
}
