import { MAX_CLAIMS_BYTES } from '@shared/api/credentials';
import type { FileHandle } from '@shared/api/operation';
import { TrustdeskError } from '@shared/errors/index';
import { isObject, parseJson, refuseDeepNesting } from '@trust/json';
import type { JsonObject } from '@trust/records';
import type { Context } from '../../context';
import { fileExchange } from '../../files/exchange';
import { readUserText } from '../../files/user-files';

const MAX_ALIASES = 20;
const REMEDY = 'Give a JSON or YAML object, such as {"degree": "Master of Science"}.';

const invalid = (message: string, remedy = REMEDY): TrustdeskError =>
  new TrustdeskError('CLAIMS_INVALID', message, { remedy });

/** A claim is signed as it is read, so a number that would come out as another is refused. */
function exactNumber(name: unknown, value: unknown): unknown {
  if (typeof value !== 'number' || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  throw invalid(`The number in ${String(name)} cannot be held exactly.`, 'Put it in quotation marks.');
}

async function parseClaims(text: string, name: string): Promise<unknown> {
  // The YAML parser would take seconds to find this out.
  refuseDeepNesting(parseJson(text), name);
  const { isScalar, parseDocument, visit } = await import('yaml');
  // YAML holds all of JSON, and unlike JSON.parse it says where a fault is and notices a repeated name.
  const document = parseDocument(text, { schema: /^[[{]/.test(text) ? 'json' : 'core', logLevel: 'error' });
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) {
    const what = fault.code === 'DUPLICATE_KEY' ? 'names a claim twice' : 'is malformed or cut off';
    throw invalid(`${name} ${what} at line ${fault.linePos?.[0].line ?? 1}.`);
  }
  visit(document, (_key, node) => {
    // A student number such as 00123 is not the number 123.
    if (isScalar(node) && typeof node.value === 'number' && /^(\+|0[\dxo])/.test(node.source ?? ''))
      node.value = node.source;
  });
  return document.toJS({ maxAliasCount: MAX_ALIASES, reviver: exactNumber });
}

/** The claims about the holder: a bare object, or the `credentialSubject` of a whole credential. */
export async function readClaims(context: Context, source: string | FileHandle | undefined): Promise<JsonObject> {
  const name = typeof source === 'object' ? source.name : 'The text of the claims';
  const written =
    typeof source === 'object'
      ? await readUserText(fileExchange(context).pathOf(source), MAX_CLAIMS_BYTES, name)
      : source;
  const text = (written ?? '')
    .replace(/^\uFEFF|^```\w{0,12}[ \t]*$/gm, '')
    .replace(/\r\n?/g, '\n')
    .trim();
  if (text === '' && typeof source !== 'object') return {};
  let parsed: unknown;
  try {
    parsed = await parseClaims(text, name);
  } catch (error) {
    throw error instanceof TrustdeskError ? error : invalid(`${name} is nested or repeated too much to be read.`);
  }
  refuseDeepNesting(parsed, name);
  const whole = isObject(parsed) && isObject(parsed.vc) ? parsed.vc : parsed;
  const claims = isObject(whole) && 'credentialSubject' in whole ? whole.credentialSubject : whole;
  if (isObject(claims)) return claims;
  throw invalid(text === '' ? `${name} is empty.` : `${name} does not hold an object with named claims.`);
}
