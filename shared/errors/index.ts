import { approvalsErrors } from './approvals';
import { chainErrors } from './chain';
import { credentialsErrors } from './credentials';
import type { ErrorKind } from './definition';
import { gatewayErrors } from './gateway';
import { issuanceErrors } from './issuance';
import { keysErrors } from './keys';
import { ledgerErrors } from './ledger';
import { mirrorErrors } from './mirror';
import { networksErrors } from './networks';
import { notaryErrors } from './notary';
import { sandboxErrors } from './sandbox';
import { systemErrors } from './system';
import { trustErrors } from './trust';

export const errorTables = {
  ...systemErrors,
  ...trustErrors,
  ...keysErrors,
  ...credentialsErrors,
  ...chainErrors,
  ...approvalsErrors,
  ...ledgerErrors,
  ...networksErrors,
  ...mirrorErrors,
  ...sandboxErrors,
  ...notaryErrors,
  ...gatewayErrors,
  ...issuanceErrors,
};

export type ErrorCode = keyof typeof errorTables;

export const usualRemedy = (code: ErrorCode): string => errorTables[code].remedy;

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

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions & { remedy?: string },
  ) {
    super(message, options);
    this.kind = errorTables[code].kind;
    this.remedy = options?.remedy ?? usualRemedy(code);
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

/** Gives the error in place of throwing it. A cancellation and a bug are still thrown. */
export const orFault = <Value>(work: Promise<Value>): Promise<Value | TrustdeskError> =>
  work.catch((error: unknown) => {
    if (error instanceof TrustdeskError && error.code !== 'CANCELLED') return error;
    throw error;
  });

/** The one record whose id starts as the user wrote it. */
export function theOnly<Row>([row, another]: readonly Row[], code: ErrorCode, what: string, start: string): Row {
  if (row && !another) return row;
  throw new TrustdeskError(code, `${another ? 'More than one' : 'No'} ${what} has an id that starts with ${start}.`);
}

/** For a file that refuses in many ways with one code. */
export function errorWith(code: ErrorCode): (message: string, remedy?: string) => TrustdeskError {
  return (message, remedy) => new TrustdeskError(code, message, { remedy });
}
