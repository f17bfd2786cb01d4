import { explainError } from '@app/workspace/explain-error';

export interface HealthCheck {
  area: 'versions' | 'keychain' | 'database' | 'network' | 'clock';
  subject: string;
  /** A `warning` is worth mending, but work can go on. */
  status: 'pass' | 'warning' | 'fail';
  message: string;
  remedy?: string;
}

export type Outcome = Omit<HealthCheck, 'area' | 'subject'>;

export const pass = (message: string): Outcome => ({ status: 'pass', message });

export function failure(thrown: unknown): Outcome {
  const { message, remedy } = explainError(thrown);
  return { status: 'fail', message, remedy };
}

/** A check that throws has found a fault, and the other checks still run. */
export async function checked(
  area: HealthCheck['area'],
  subject: string,
  check: () => Outcome | Promise<Outcome>,
): Promise<HealthCheck> {
  try {
    return { area, subject, ...(await check()) };
  } catch (thrown) {
    return { area, subject, ...failure(thrown) };
  }
}
