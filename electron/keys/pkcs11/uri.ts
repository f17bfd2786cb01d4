import { fileURLToPath } from 'node:url';
import { TrustdeskError } from '@shared/errors/index';

const TOKEN_ATTRIBUTES = [
  'token',
  'serial',
  'manufacturer',
  'model',
  'slot-id',
  'slot-description',
  'slot-manufacturer',
  'library-manufacturer',
  'library-description',
  'library-version',
] as const;
const PATH_ATTRIBUTES = [...TOKEN_ATTRIBUTES, 'object', 'id', 'type'];
const QUERY_ATTRIBUTES = ['module-path', 'module-name', 'pin-source', 'pin-value'];

export type TokenAttributes = Partial<Record<(typeof TOKEN_ATTRIBUTES)[number], string>>;

/** RFC 7512. */
export interface TokenUri {
  modulePath: string;
  pinFile?: string;
  token: TokenAttributes;
  object?: string;
  id?: Buffer;
}

export const isTokenUri = (text: string): boolean => /^\s*pkcs11:/i.test(text);

export const namesKey = ({ object, id }: TokenUri): boolean => object !== undefined || id !== undefined;

// Never quotes the URI, which may hold a PIN.
const invalid = (fault: string, remedy?: string): TrustdeskError =>
  new TrustdeskError('TOKEN_URI_INVALID', `The PKCS #11 URI ${fault}.`, { remedy });

/** An id is bytes, which `decodeURIComponent` would refuse. */
function bytesOf(value: string): Buffer {
  if (/%(?![\da-f]{2})/i.test(value)) throw invalid('has a % that two hex digits do not follow');
  const parts = value.split(/%([\da-f]{2})/i);
  return Buffer.concat(parts.map((part, index) => Buffer.from(part, index % 2 ? 'hex' : 'utf8')));
}

function attributesOf(parts: string[], known: string[]): Map<string, Buffer> {
  const attributes = new Map<string, Buffer>();
  for (const part of parts.filter(Boolean)) {
    const [, written, value = ''] = /^([\w-]{1,32})=(.*)$/s.exec(part) ?? [];
    const name = written?.toLowerCase();
    if (name === undefined) throw invalid('has a part that is not NAME=VALUE');
    if (name === 'pin-value' || /[;?&]pin-value=/i.test(value)) {
      const remedy =
        'Leave it out, and type it when you are asked. On the command line, pin-source or TRUSTDESK_PKCS11_PIN can give it.';
      throw invalid("holds the PIN, where the computer's other users can read it", remedy);
    }
    if (!known.includes(name)) {
      const misplaced = QUERY_ATTRIBUTES.includes(name) ? 'after the ?' : PATH_ATTRIBUTES.includes(name) && 'before it';
      throw invalid(misplaced ? `has ${name} on the wrong side of the ?: it goes ${misplaced}` : `cannot have ${name}`);
    }
    if (attributes.has(name)) throw invalid(`has ${name} twice`);
    attributes.set(name, bytesOf(value));
  }
  return attributes;
}

function pinFileOf(source: string): string {
  if (source.startsWith('|')) throw invalid('names a program as its pin-source, which must be a file');
  return /^file:\/\/(localhost)?\//i.test(source) ? fileURLToPath(source) : source.replace(/^file:/i, '');
}

export function parseTokenUri(text: string, defaultModule?: string): TokenUri {
  const [, path, query = ''] = /^pkcs11:([^?]*)(?:\?(.*))?$/is.exec(text.trim()) ?? [];
  if (path === undefined) throw invalid('does not start with pkcs11:');
  const attributes = new Map([
    ...attributesOf(path.split(';'), PATH_ATTRIBUTES),
    ...attributesOf(query.split('&'), QUERY_ATTRIBUTES),
  ]);
  const textOf = (name: string): string | undefined => attributes.get(name)?.toString();
  const modulePath = textOf('module-path') || defaultModule;
  if (!modulePath) throw invalid("has no module-path, which names the token's library");
  const pinSource = textOf('pin-source');
  return {
    modulePath,
    pinFile: pinSource ? pinFileOf(pinSource) : undefined,
    token: Object.fromEntries(TOKEN_ATTRIBUTES.flatMap((name) => (attributes.has(name) ? [[name, textOf(name)]] : []))),
    object: textOf('object'),
    id: attributes.get('id'),
  };
}

export function formatTokenUri({ modulePath, pinFile, token, object, id }: TokenUri): string {
  const written = (values: Record<string, string | undefined>): string[] =>
    Object.entries(values).flatMap(([name, value]) =>
      value === undefined ? [] : `${name}=${encodeURIComponent(value)}`,
    );
  const path = [...written({ ...token, object }), ...(id ? [`id=${id.toString('hex').replace(/../g, '%$&')}`] : [])];
  const query = written({ 'module-path': modulePath, 'pin-source': pinFile }).join('&').replaceAll('%2F', '/');
  return `pkcs11:${path.join(';')}?${query}`;
}
