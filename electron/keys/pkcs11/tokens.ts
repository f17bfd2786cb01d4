import path from 'node:path';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import type { KeyAlgorithm, KeyRole, PublicKeyJwk } from '@shared/identity';
import { getOrMake } from '@shared/maps';
import type { TokenView } from '@shared/tokens';
import { CURVES } from '../private-key';
import { binding, Library, type Slot } from './library';
import { findObjects, generatePair, pairOf, unsupportedCurve } from './objects';
import { findSlot, Token, type PinSources } from './token';
import { TokenKey } from './token-key';
import { formatTokenUri, namesKey, parseTokenUri, type TokenUri } from './uri';

export interface TokenOptions extends PinSources {
  /** For a URI without module-path. */
  defaultModule?: string;
}

const placeOf = ({ library, label, serial }: Token): TokenUri => ({
  modulePath: library.path,
  token: { token: label, serial },
});

/** The PKCS #11 tokens that a workspace uses. */
export class Tokens {
  readonly #tokens = new Map<string, Token>();
  readonly #keys = new Map<string, TokenKey>();
  #awaited: Token | undefined;

  constructor(private readonly options: TokenOptions) {}

  /** The token that last lacked its PIN, for a console to ask about. */
  get awaited(): Pick<TokenView, 'label' | 'uri'> | undefined {
    const token = this.#awaited;
    return token && !token.isOpen ? { label: token.label, uri: formatTokenUri(placeOf(token)) } : undefined;
  }

  get isAnyOpen(): boolean {
    return [...this.#tokens.values()].some(({ isOpen }) => isOpen);
  }

  parse(uri: string): TokenUri {
    return parseTokenUri(uri, this.options.defaultModule);
  }

  /** What is plugged in just now. It needs no PIN. */
  async list(modulePath: string): Promise<TokenView[]> {
    const library = Library.at(modulePath);
    const slots = await library.inTurn(() => {
      library.stop();
      return library.slots();
    });
    return slots.map((slot) => this.#describe(library, slot));
  }

  async look(uri: string): Promise<TokenView & { isPinAtHand: boolean }> {
    const { modulePath, token, pinFile } = this.parse(uri);
    const library = Library.at(modulePath);
    const slot = await library.inTurn(() => findSlot(library, token));
    const isPinAtHand = Boolean(pinFile ?? this.options.pin) || this.#tokenIn(library, slot.attributes).isOpen;
    return { ...this.#describe(library, slot), isPinAtHand };
  }

  async unlock(uri: string, pin: string): Promise<void> {
    await (await this.#resolve(this.parse(uri))).token.unlock(pin);
  }

  lock(): void {
    for (const token of this.#tokens.values()) token.lock();
  }

  async load(uri: string, publicJwk: PublicKeyJwk): Promise<TokenKey> {
    const parsed = this.parse(uri);
    const { token } = await this.#resolve(parsed);
    const name = `${uri} ${publicJwk.x}`;
    const key = getOrMake(this.#keys, name, () => new TokenKey(token, parsed, publicJwk));
    await this.#asking(token, key.open());
    return key;
  }

  /** Makes a key on the URI's token, whichever key it names. */
  async generate(uri: string, role: KeyRole, algorithm: KeyAlgorithm, label: string): Promise<TokenKey> {
    const { token, place } = await this.#resolve(this.parse(uri));
    const use = role === 'encryption' ? 'derive' : 'sign';
    const making = token.use(place.pinFile, (session) => generatePair(session, CURVES[algorithm], use, label));
    const pair = await this.#asking(token, making);
    if (!pair) throw unsupportedCurve(CURVES[algorithm], token.label);
    return new TokenKey(token, { ...place, ...pair.name }, pair.publicJwk);
  }

  /** The keys that a URI names, or all on its token. Never none. */
  async find(uri: string): Promise<TokenKey[]> {
    const parsed = this.parse(uri);
    const { token, place } = await this.#resolve(parsed);
    const finding = token.use(place.pinFile, (session) =>
      findObjects(session, binding().CKO_PRIVATE_KEY, parsed).map((key) => pairOf(session, key)),
    );
    const found = await this.#asking(token, finding);
    const keys = found.flatMap((pair) => (pair ? new TokenKey(token, { ...place, ...pair.name }, pair.publicJwk) : []));
    if (keys.length > 0) return keys;
    if (found.length > 0) {
      const message = `That key on the token "${token.label}" has an unsupported curve or type, or no public key beside it.`;
      throw new TrustdeskError('TOKEN_KEY_UNSUPPORTED', message);
    }
    const remedy = namesKey(parsed)
      ? 'Check object and id in the URI, or leave them out to have keys made.'
      : undefined;
    throw new TrustdeskError('TOKEN_KEY_MISSING', `The token "${token.label}" has no such key.`, { remedy });
  }

  #asking<T>(token: Token, work: Promise<T>): Promise<T> {
    return work.catch((error: unknown) => {
      if (hasCode(error, 'TOKEN_PIN_NEEDED')) this.#awaited = token;
      throw error;
    });
  }

  async #resolve({ modulePath, token: wanted, pinFile }: TokenUri): Promise<{ token: Token; place: TokenUri }> {
    const library = Library.at(modulePath);
    const { token: label, serial } = wanted;
    const token = this.#tokenIn(
      library,
      label !== undefined && serial !== undefined
        ? { token: label, serial }
        : (await library.inTurn(() => findSlot(library, wanted))).attributes,
    );
    return { token, place: { ...placeOf(token), pinFile: pinFile && path.resolve(pinFile) } };
  }

  #tokenIn(library: Library, { token: label, serial }: { token: string; serial: string }): Token {
    const name = JSON.stringify([library.path, label, serial]);
    return getOrMake(this.#tokens, name, () => new Token(library, label, serial, this.options));
  }

  #describe(library: Library, { attributes, flags }: Slot): TokenView {
    const { CKF_USER_PIN_LOCKED, CKF_USER_PIN_FINAL_TRY, CKF_USER_PIN_COUNT_LOW } = binding();
    const states = [
      [CKF_USER_PIN_LOCKED, 'locked'],
      [CKF_USER_PIN_FINAL_TRY, 'last-try'],
      [CKF_USER_PIN_COUNT_LOW, 'mistyped'],
    ] as const;
    const { token: label, serial, model } = attributes;
    const pin = states.find(([flag]) => flags & flag)?.[1] ?? 'fine';
    return { label, serial, model, pin, uri: formatTokenUri(placeOf(this.#tokenIn(library, attributes))) };
  }
}
