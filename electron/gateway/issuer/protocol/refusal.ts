import { BadMessage } from '@app/gateway/issuance/messages';
import { OAuthError } from '../../http/errors';

/** An OAuth error that the wallet caused, so that it may be sent back to the wallet's own address. */
export class Refusal extends OAuthError {
  constructor(error: string, description: string, status = 400, fields: Record<string, unknown> = {}) {
    const headers = status === 401 ? { 'www-authenticate': `Bearer error="${error}"` } : undefined;
    super(error, description, { status, fields, headers });
  }
}

export const invalidRequest = (description: string): Refusal => new Refusal('invalid_request', description);

/** Runs the checks of one signed message, and refuses with `error` if one finds a fault. */
export async function checking<Result>(what: string, error: string, checks: () => Promise<Result>): Promise<Result> {
  try {
    return await checks();
  } catch (thrown) {
    throw thrown instanceof BadMessage ? new Refusal(error, `${what} ${thrown.message}.`) : thrown;
  }
}

/** Reads one parameter of a query or a form. */
export type Form = (name: string, maxLength?: number) => string | undefined;

export function required(form: Form, name: string, maxLength?: number): string {
  const value = form(name, maxLength);
  if (value === undefined) throw invalidRequest(`${name} is missing.`);
  return value;
}
