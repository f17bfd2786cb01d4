import type { JSONValue } from 'json-p3';
import { messageOf, TrustdeskError } from '@shared/errors/index';
import { paths } from '@trust/policy/claim-limits';

export type Selector = (root: unknown) => unknown[];

/** Throws, naming the field, unless the path is JSONPath of RFC 9535, which can run no script. */
export function selectorOf(path: string, field: string): Selector {
  try {
    const query = paths.compile(path);
    return (root) => query.query(root as JSONValue).values();
  } catch (error) {
    throw new TrustdeskError('INVALID_INPUT', `${field}: give a JSONPath such as $.roles[*] (${messageOf(error)})`);
  }
}
