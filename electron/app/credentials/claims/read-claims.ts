import { MAX_CLAIMS_BYTES } from '@shared/api/credentials';
import type { FileHandle } from '@shared/api/operation';
import { TrustdeskError } from '@shared/errors/index';
import { isObject, refuseDeepNesting } from '@trust/json';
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
  const [{ isScalar, visit }, { readYaml }] = await Promise.all([import('yaml'), import('../../files/read-yaml')]);
  // YAML holds all of JSON, and unlike JSON.parse it says where a fault is and notices a repeated name.
  const { document, lineAt, fault } = readYaml(text, name, /^[[{]/.test(text) ? 'json' : 'core');
  const [warning] = document.warnings;
  if (fault || warning) {
    const what = fault?.code === 'DUPLICATE_KEY' ? 'names a claim twice' : 'is malformed or cut off';
    throw invalid(`${name} ${what} at line ${fault?.line ?? lineAt(warning?.pos[0] ?? 0)}.`);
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
