import { TrustdeskError } from '@shared/errors/index';
import { plural } from '@shared/text';
import type { Explained } from './requests';

const COUNTED = {
  text: ['line of other text', 'lines of other text'],
  request: ['request without a token', 'requests without a token'],
  page: ['page without a token', 'pages without a token'],
  picture: ['picture without a readable QR code', 'pictures without a readable QR code'],
  file: ['file of a kind that Trustdesk does not read', 'files of kinds that Trustdesk does not read'],
  other: [
    'token that is no credential, such as an access token',
    'tokens that are no credentials, such as access tokens',
  ],
  copy: ['further copy of a token', 'further copies of a token'],
} as const;

const MOST_NAMED = 3;

const REMEDIES = {
  request: 'Ask for what the wallet sent back, or for a trace of the login (HAR).',
  offer: 'The holder opens it in a wallet. Ask for the credential that the wallet then gets.',
  picture: 'Ask for the token as a file, or for a sharper picture that shows the whole code.',
  file: 'Unpack it, or save it as text, .eml, PDF, PNG or JPEG.',
  text: 'Ask for the token itself, as a file.',
};

/** What a ticket holds besides its tokens. */
export class Ignored {
  readonly #counts = new Map<keyof typeof COUNTED, { count: number; names: string[] }>();
  #links = new Map<string, Explained>();

  /** For a text whose lines are not worth counting, and whose links are. */
  forLinks(): Ignored {
    const other = new Ignored();
    other.#links = this.#links;
    return other;
  }

  add(kind: keyof typeof COUNTED, name?: string): void {
    const entry = this.#counts.get(kind) ?? { count: 0, names: [] };
    if (name && entry.names.length < MOST_NAMED) entry.names.push(name);
    this.#counts.set(kind, { ...entry, count: entry.count + 1 });
  }

  addLink(link: Explained): void {
    if (this.#links.size < MOST_NAMED) this.#links.set(link.what, link);
  }

  get #parts(): string[] {
    const counted = [...this.#counts].map(([kind, { count, names }]) => {
      const named = names.length > 0 ? ` (${names.join(', ')}${count > names.length ? ' and more' : ''})` : '';
      return plural(count, COUNTED[kind][0], COUNTED[kind][1]) + named;
    });
    return [...this.#links.keys(), ...counted];
  }

  /** Undefined if nothing was. */
  lineFor(name: string): string | undefined {
    return this.#parts.length > 0 ? `Ignored in ${name}: ${this.#parts.join('; ')}.` : undefined;
  }

  noTokenIn(name: string): TrustdeskError {
    if (this.#parts.length === 0) {
      const remedy = 'Save the token to the file, then try again.';
      return new TrustdeskError('FILE_UNREADABLE', `${name} is empty.`, { remedy });
    }
    const [link] = this.#links.values();
    const kind = link?.kind ?? (['picture', 'file'] as const).find((kind) => this.#counts.has(kind)) ?? 'text';
    const message = `${name} holds no credential or presentation, only ${this.#parts.join('; ')}.`;
    return new TrustdeskError('NO_TOKEN', message, { remedy: REMEDIES[kind] });
  }
}
