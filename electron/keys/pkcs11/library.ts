import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import type Binding from 'pkcs11js';
import { messageOf, orNothing, TrustdeskError } from '@shared/errors/index';
import type { TokenAttributes } from './uri';

export type Handle = Buffer;

export interface Slot {
  handle: Handle;
  attributes: Required<TokenAttributes>;
  flags: number;
}

let loaded: typeof Binding | undefined;

/** Loaded on first use: it is optional, and installs only where there is a compiler. */
export function binding(): typeof Binding {
  try {
    return (loaded ??= createRequire(import.meta.url)('pkcs11js') as typeof Binding);
  } catch (cause) {
    throw new TrustdeskError('TOKEN_SUPPORT_MISSING', 'Trustdesk was installed without support for tokens.', { cause });
  }
}

/** The standard's name for what went wrong, such as CKR_PIN_INCORRECT. */
export const returnCodeOf = (error: unknown): string | undefined =>
  error instanceof TrustdeskError ? undefined : /^CKR_\w+/.exec(messageOf(error))?.[0];

/** PKCS #11 pads its text with blanks. */
const unpadded = (text: string): string => text.replace(/[ \0]+$/, '');

const libraries = new Map<string, Library>();

/** A maker's library. Its state belongs to the process, so there is one of each, and calls take turns. */
export class Library {
  readonly calls = new (binding().PKCS11)();
  /** Sessions of an earlier start are void, and their handles may have been given out again. */
  starts = 0;
  #isStarted = false;
  #queue: Promise<unknown> = Promise.resolve();

  private constructor(readonly path: string) {
    try {
      this.calls.load(path);
    } catch (cause) {
      throw this.#unusable(cause);
    }
  }

  /** One file under two paths is still one library. */
  static at(written: string): Library {
    const known = libraries.get(written);
    if (known) return known;
    const path = existsSync(written) ? realpathSync(written) : written;
    const library = libraries.get(path) ?? new Library(path);
    libraries.set(path, library).set(written, library);
    return library;
  }

  inTurn<T>(work: () => T | Promise<T>): Promise<T> {
    const result = this.#queue.then(work);
    this.#queue = result.catch(() => undefined);
    return result;
  }

  /** Many libraries see a token that was put back only after a new start. */
  stop(): void {
    if (!this.#isStarted) return;
    this.#isStarted = false;
    this.starts++;
    this.calls.C_Finalize();
  }

  /** The slots that hold a token which is ready for use. */
  slots(): Slot[] {
    this.#start();
    const { manufacturerID, libraryDescription, libraryVersion } = this.calls.C_GetInfo();
    const library = {
      'library-manufacturer': unpadded(manufacturerID),
      'library-description': unpadded(libraryDescription),
      'library-version': `${libraryVersion.major}.${libraryVersion.minor}`,
    };
    return this.calls.C_GetSlotList(true).flatMap((handle) => {
      const token = this.tokenIn(handle);
      if (!token || !(token.flags & binding().CKF_TOKEN_INITIALIZED)) return [];
      const slot = this.calls.C_GetSlotInfo(handle);
      const attributes = {
        token: unpadded(token.label),
        serial: unpadded(token.serialNumber),
        manufacturer: unpadded(token.manufacturerID),
        model: unpadded(token.model),
        'slot-id': BigInt(`0x${Buffer.from(handle).reverse().toString('hex')}`).toString(),
        'slot-description': unpadded(slot.slotDescription),
        'slot-manufacturer': unpadded(slot.manufacturerID),
        ...library,
      };
      return { handle, attributes, flags: token.flags };
    });
  }

  /** Nothing if it has been pulled out, or is another maker's card. */
  tokenIn(slot: Handle): Binding.TokenInfo | undefined {
    return orNothing(() => this.calls.C_GetTokenInfo(slot));
  }

  #start(): void {
    if (this.#isStarted) return;
    try {
      this.calls.C_Initialize({ flags: binding().CKF_OS_LOCKING_OK });
    } catch (cause) {
      // As when another library, such as p11-kit's proxy, has loaded it.
      if (returnCodeOf(cause) !== 'CKR_CRYPTOKI_ALREADY_INITIALIZED') throw this.#unusable(cause);
    }
    this.#isStarted = true;
  }

  #unusable(cause: unknown): TrustdeskError {
    const message = `The token's library ${this.path} cannot be used: ${messageOf(cause).replace(`${this.path}: `, '')}.`;
    return new TrustdeskError('TOKEN_LIBRARY_UNUSABLE', message, { cause });
  }
}
