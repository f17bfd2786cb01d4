import { compile } from 'json-p3';
import { messageOf, TrustdeskError } from '@shared/errors/index';

export function checkJsonPath(path: string, field: string): void {
  try {
    compile(path);
  } catch (error) {
    throw new TrustdeskError('INVALID_INPUT', `${field}: give a JSONPath such as $.roles[*] (${messageOf(error)})`);
  }
}
