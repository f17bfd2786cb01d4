import { readFile } from 'node:fs/promises';
import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js';
import { messageOf, TrustdeskError } from '@shared/errors/index';
import { binding, returnCodeOf, type Handle, type Library, type Slot } from './library';
import { RefusedPins } from './refused-pins';
import type { TokenAttributes } from './uri';

export interface PinSources {
  /** Where refused PINs are noted. */
  folder: string;
  /** Where a script supplies it. */
  pin?: string;
  askSecret?(question: string): Promise<string>;
}

export interface Session {
  calls: Library['calls'];
  handle: Handle;
  /** Private keys that were found in this session, by thumbprint. */
  keys: Map<string, { handle: Handle; wantsPin: boolean }>;
  /** For a key that wants the PIN before each use. */
  confirmPin(): Promise<void>;
}

/** `from` names the file or variable of a PIN that nobody typed. */
type Pin = { text: string; from?: string };

/** What libraries answer once a token has been pulled out, or has forgotten us. */
const LOST =
  /^CKR_(DEVICE_(REMOVED|ERROR)|TOKEN_NOT_|SLOT_ID_|SESSION_(HANDLE|CLOSED)|(OBJECT|KEY)_HANDLE|USER_NOT_LOGGED|GENERAL|FUNCTION_FAILED|CRYPTOKI_NOT)/;

export const slotsMatching = (slots: Slot[], wanted: TokenAttributes): Slot[] =>
  slots.filter(({ attributes }) =>
    Object.entries(wanted).every(([name, value]) => attributes[name as keyof TokenAttributes] === value),
  );

export function findSlot(library: Library, wanted: TokenAttributes): Slot {
  if (slotsMatching(library.slots(), wanted).length === 0) library.stop();
  const slots = library.slots();
  const [slot, another] = slotsMatching(slots, wanted);
  if (slot && !another) return slot;
  const present = slots.map(({ attributes }) => `"${attributes.token}" (serial ${attributes.serial})`).join(', ');
  if (another) {
    throw new TrustdeskError('TOKEN_URI_INVALID', `More than one token fits the URI: ${present}.`, {
      remedy: 'Name one with token= or serial=.',
    });
  }
  const name = wanted.token === undefined ? 'The token' : `The token "${wanted.token}"`;
  throw new TrustdeskError('TOKEN_MISSING', `${name} is not plugged in.${present && ` Present: ${present}.`}`);
}

/** One token, known by its label and serial number so that its PIN is never offered to another. */
export class Token {
  readonly #refused: RefusedPins;
  #open: { session: Session; starts: number } | undefined;
  /** Only ever one that the token has accepted. */
  #pin: Pin | undefined;

  constructor(
    readonly library: Library,
    readonly label: string,
    readonly serial: string,
    private readonly sources: PinSources,
  ) {
    this.#refused = new RefusedPins(sources.folder, `${label}\n${serial}`);
  }

  get isOpen(): boolean {
    return this.#pin !== undefined;
  }

  /** Connects again, once, if the token was pulled out since its last use. */
  use<T>(pinFile: string | undefined, work: (session: Session) => T | Promise<T>): Promise<T> {
    return this.#inTurn(async () => {
      const findPin = (): Promise<Pin> => this.#findPin(pinFile);
      const session = await this.#session(findPin);
      try {
        return await work(session);
      } catch (error) {
        if (!LOST.test(returnCodeOf(error) ?? '')) throw error;
        this.library.stop();
        return work(await this.#session(findPin));
      }
    });
  }

  unlock(pin: string): Promise<void> {
    return this.#inTurn(async () => void (await this.#session(async () => ({ text: pin }))));
  }

  /** Closing the last session logs out. */
  lock(): void {
    const close = (): void => {
      const open = this.#open;
      this.#open = this.#pin = undefined;
      if (open?.starts === this.library.starts) this.library.calls.C_CloseSession(open.session.handle);
    };
    this.library.inTurn(close).catch(() => undefined);
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    return this.library.inTurn(work).catch((cause: unknown) => {
      const code = returnCodeOf(cause);
      if (code === undefined) throw cause;
      throw new TrustdeskError('TOKEN_FAILED', `The token "${this.label}" answered ${code}.`, { cause });
    });
  }

  async #session(findPin: () => Promise<Pin>): Promise<Session> {
    const { library } = this;
    const { calls } = library;
    if (this.#open?.starts === library.starts) return this.#open.session;
    const { CKF_SERIAL_SESSION, CKF_RW_SESSION, CKF_WRITE_PROTECTED, CKF_USER_PIN_LOCKED, CKU_USER } = binding();
    const slot = findSlot(library, { token: this.label, serial: this.serial });
    if (slot.flags & CKF_USER_PIN_LOCKED) throw this.#locked();
    const pin = this.#pin ?? (await findPin());
    const access = slot.flags & CKF_WRITE_PROTECTED ? 0 : CKF_RW_SESSION;
    const handle = calls.C_OpenSession(slot.handle, CKF_SERIAL_SESSION | access);
    await this.#logIn(slot, handle, CKU_USER, pin);
    const confirmPin = (): Promise<void> => this.#logIn(slot, handle, binding().CKU_CONTEXT_SPECIFIC, pin);
    this.#open = { session: { calls, handle, keys: new Map(), confirmPin }, starts: library.starts };
    return this.#open.session;
  }

  async #logIn(slot: Slot, session: Handle, user: number, pin: Pin): Promise<void> {
    const { calls } = this.library;
    try {
      calls.C_Login(session, user, pin.text);
    } catch (error) {
      const code = returnCodeOf(error) ?? '';
      if (code !== 'CKR_USER_ALREADY_LOGGED_IN') {
        this.#open = this.#pin = undefined;
        const refusal = /^CKR_PIN_(INCORRECT|INVALID|LEN_RANGE)/.test(code) && (await this.#wrong(slot, pin));
        calls.C_CloseSession(session);
        throw refusal || (code === 'CKR_PIN_LOCKED' ? this.#locked() : error);
      }
    }
    this.#pin = pin;
  }

  async #wrong(slot: Slot, { text, from }: Pin): Promise<TrustdeskError> {
    if (from) await this.#refused.add(text);
    const flags = this.library.tokenIn(slot.handle)?.flags ?? 0;
    if (flags & binding().CKF_USER_PIN_LOCKED) return this.#locked();
    const last = flags & binding().CKF_USER_PIN_FINAL_TRY ? ' One more wrong PIN locks it.' : '';
    const message = `The token "${this.label}" refused the PIN${from ? ` in ${from}` : ''} as wrong.${last}`;
    return new TrustdeskError('TOKEN_PIN_WRONG', message);
  }

  #locked(): TrustdeskError {
    return new TrustdeskError('TOKEN_PIN_LOCKED', `The PIN of the token "${this.label}" is locked.`);
  }

  async #findPin(pinFile: string | undefined): Promise<Pin> {
    const { pin, askSecret } = this.sources;
    const from = pinFile ?? 'TRUSTDESK_PKCS11_PIN';
    const given = pinFile === undefined ? pin : await readPin(pinFile);
    if (given && (await this.#refused.has(given))) {
      const message = `The token "${this.label}" has refused the PIN in ${from} as wrong, so it is not tried again.`;
      const remedy = `Correct it. If the token has since been given that PIN, delete ${this.#refused.file}.`;
      throw new TrustdeskError('TOKEN_PIN_WRONG', message, { remedy });
    }
    if (given) return { text: given, from };
    const typed = await askSecret?.(`The PIN of the token "${this.label}":`);
    if (typed) return { text: typed };
    throw new TrustdeskError('TOKEN_PIN_NEEDED', `The token "${this.label}" needs its PIN.`);
  }
}

/** A line end or an editor's byte order mark would cost one of the few tries. */
async function readPin(file: string): Promise<string | undefined> {
  try {
    return legacyHookDecode(await readFile(file)).split(/[\r\n]/)[0];
  } catch (cause) {
    throw new TrustdeskError('FILE_UNREADABLE', `The PIN's file cannot be read: ${messageOf(cause)}.`, { cause });
  }
}
