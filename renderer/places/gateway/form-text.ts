import { messageOf, TrustdeskError } from '@shared/errors/index';

export function readJson(text: string, what: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new TrustdeskError('INVALID_INPUT', `${what} is not valid JSON: ${messageOf(error)}`);
  }
}

export const writeJson = (value: unknown): string => (value === undefined ? '' : JSON.stringify(value, null, 2));
