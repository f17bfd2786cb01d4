import { errorTables, type ErrorKind } from './table';

export type ErrorCode = keyof typeof errorTables;

export interface ErrorBody {
  code: ErrorCode;
  message: string;
  remedy: string;
}

/** The work could not be done. A message never quotes a token, a claim or a secret. */
export class TrustdeskError extends Error {
  override readonly name = 'TrustdeskError';
  readonly kind: ErrorKind;
  readonly remedy: string;
  /** Set where it was given one, in place of its code's usual remedy. */
  readonly ownRemedy?: string;

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions & { remedy?: string },
  ) {
    super(message, options);
    this.kind = errorTables[code].kind;
    this.ownRemedy = options?.remedy;
    this.remedy = this.ownRemedy ?? errorTables[code].remedy;
  }

  static fromJSON({ code, message, remedy }: ErrorBody): TrustdeskError {
    return new TrustdeskError(code, message, { remedy });
  }

  // Electron and worker threads drop custom fields from thrown errors, so transports send this.
  toJSON(): ErrorBody {
    return { code: this.code, message: this.message, remedy: this.remedy };
  }
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is TrustdeskError {
  return error instanceof TrustdeskError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The code that Node, SQLite or a database driver put on an error, such as `ENOENT`. Empty if it has none. */
export function systemCodeOf(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}

/** Something did not answer, and may at the next try. */
export const isUnavailable = (error: unknown): error is TrustdeskError =>
  error instanceof TrustdeskError && error.kind === 'unavailable';

/** Whether some work was cut short because something did not answer. Any other failure is still thrown. */
export async function wentUnanswered(work: Promise<unknown>): Promise<boolean> {
  return work.then(
    () => false,
    (error: unknown) => isUnavailable(error) || Promise.reject(error),
  );
}

/** A fault of what was asked for, and not of the network, nor a cancellation or a bug. */
export const isRefusal = (error: unknown): error is TrustdeskError =>
  error instanceof TrustdeskError && error.kind !== 'unavailable' && error.code !== 'CANCELLED';

/** Gives an error with one of these codes in place of throwing it. With none, that is any but a cancellation or a bug. */
export const orFault = <Value>(work: Promise<Value>, ...codes: ErrorCode[]): Promise<Value | TrustdeskError> =>
  work.catch((error: unknown) => {
    if (!(error instanceof TrustdeskError)) throw error;
    if (codes.length > 0 ? codes.includes(error.code) : error.code !== 'CANCELLED') return error;
    throw error;
  });

/** For work whose failure says only that there is no answer, such as decoding bytes that may be anything. */
export function orNothing<Value>(work: () => Value): Value | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** The one record whose id starts as the user wrote it. */
export function theOnly<Row>([row, another]: readonly Row[], code: ErrorCode, what: string, start: string): Row {
  if (row && !another) return row;
  throw new TrustdeskError(code, `${another ? 'More than one' : 'No'} ${what} has an id that starts with ${start}.`);
}

/** For a file that refuses in many ways with one code. */
export function errorWith(code: ErrorCode): (message: string, remedy?: string) => TrustdeskError {
  return (message, remedy) => new TrustdeskError(code, message, { remedy });
}
