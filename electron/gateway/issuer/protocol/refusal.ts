import { Fault } from '@app/gateway/issuance/messages';

/** An OAuth error for a wallet. The description never quotes a token or a claim. */
export class Refusal extends Error {
  constructor(
    readonly error: string,
    description: string,
    readonly status = 400,
    readonly fields: Record<string, unknown> = {},
  ) {
    super(description);
  }
}

export const invalidRequest = (description: string): Refusal => new Refusal('invalid_request', description);

/** Runs the checks of one signed message, and refuses with `error` if one finds a fault. */
export async function checking<Result>(what: string, error: string, checks: () => Promise<Result>): Promise<Result> {
  try {
    return await checks();
  } catch (thrown) {
    throw thrown instanceof Fault ? new Refusal(error, `${what} ${thrown.message}.`) : thrown;
  }
}

/** Reads one parameter of a query or a form. */
export type Form = (name: string, maxLength?: number) => string | undefined;

export function required(form: Form, name: string, maxLength?: number): string {
  const value = form(name, maxLength);
  if (value === undefined) throw invalidRequest(`${name} is missing.`);
  return value;
}
