import { isScalar, visit } from 'yaml';
import type { Context } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { EXPIRY_HEADINGS, isOneOf, START_HEADINGS } from '@app/workspace/files/period-headings';
import { readYaml } from '@app/workspace/files/read-yaml';
import { readUserText, withoutCodeFence } from '@app/workspace/files/user-files';
import { MAX_CLAIMS_BYTES } from '@shared/api/credentials';
import type { FileHandle } from '@shared/api/operation';
import { TrustdeskError } from '@shared/errors/index';
import { isObject, refuseDeepNesting } from '@trust/json';
import type { JsonObject } from '@trust/records';
import { isoOf } from '@trust/time';

const MAX_ALIASES = 20;
const ENDS = [...EXPIRY_HEADINGS, 'exp'];
const MADE_ANEW = [
  ...'@context id type issuer issued issuanceDate credentialSubject credentialSchema credentialStatus'.split(' '),
  ...'termsOfUse proof vc iss sub jti iat nbf'.split(' '),
];
const REMEDY = 'Give a JSON or YAML object, such as {"degree": "Master of Science"}.';

const invalid = (message: string, remedy = REMEDY): TrustdeskError =>
  new TrustdeskError('CLAIMS_INVALID', message, { remedy });

/** A claim is signed as it is read, so a number that would come out as another is refused. */
function exactNumber(name: unknown, value: unknown): unknown {
  if (typeof value !== 'number' || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  throw invalid(`The number in ${String(name)} cannot be held exactly.`, 'Put it in quotation marks.');
}

async function parseClaims(text: string, name: string): Promise<unknown> {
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

export interface WrittenClaims {
  claims: JsonObject;
  /** What a whole credential says of its own dates. */
  period: { validFrom?: string; expires?: string };
  /** The other members of a whole credential that the new one will not have. */
  leftOut: string[];
}

/** A JWT has its dates in seconds. */
function dateText(value: unknown): string | undefined {
  if (typeof value === 'number' && value > 1e8 && value < 1e11) return isoOf(Math.floor(value));
  return value === undefined || value === null || value === '' ? undefined : String(value);
}

/** The members around a `credentialSubject`: the credential's own first, then those of its JWT. */
function readEnvelope(context: Context, name: string, members: [string, unknown][]): Omit<WrittenClaims, 'claims'> {
  const datesNamed = (headings: readonly string[]): string[] =>
    members.flatMap(([member, value]) => (isOneOf(headings, member) && dateText(value)) || []);
  const [expires, ...others] = datesNamed(ENDS);
  if (others.some((other) => other !== expires && !(Math.abs(Date.parse(other) - Date.parse(expires ?? '')) < 1000)))
    throw invalid(`${name} gives two different dates for its expiry.`, 'Leave only the one that is meant.');
  // The day on which an earlier credential was issued is not the start of this one.
  const postdated = datesNamed(['issuanceDate', 'nbf']).find((text) => Date.parse(text) > context.now().getTime());
  return {
    period: { validFrom: datesNamed(START_HEADINGS)[0] ?? postdated, expires },
    leftOut: members
      .map(([member]) => member)
      .filter((member) => !MADE_ANEW.includes(member) && !isOneOf([...ENDS, ...START_HEADINGS], member)),
  };
}

/** The claims about the holder: a bare object, or the `credentialSubject` of a whole credential. */
export async function readClaimsFile(
  context: Context,
  source: string | FileHandle | undefined,
): Promise<WrittenClaims> {
  const name = typeof source === 'object' ? source.name : 'The text of the claims';
  const written =
    typeof source === 'object'
      ? await readUserText(fileExchange(context).pathOf(source), MAX_CLAIMS_BYTES, name)
      : source;
  const text = withoutCodeFence(written ?? '')
    .replace(/\r\n?/g, '\n')
    .trim();
  if (text === '' && typeof source !== 'object') return { claims: {}, period: {}, leftOut: [] };
  let parsed: unknown;
  try {
    parsed = await parseClaims(text, name);
  } catch (error) {
    throw error instanceof TrustdeskError ? error : invalid(`${name} is nested or repeated too much to be read.`);
  }
  refuseDeepNesting(parsed, name);
  const whole = isObject(parsed) && isObject(parsed.vc) ? parsed.vc : parsed;
  const claims = isObject(whole) && 'credentialSubject' in whole ? whole.credentialSubject : whole;
  if (!isObject(claims))
    throw invalid(text === '' ? `${name} is empty.` : `${name} does not hold an object with named claims.`);
  const around = [...new Set([whole, parsed])].filter(isObject).filter((part) => part !== claims);
  return { claims, ...readEnvelope(context, name, around.flatMap(Object.entries)) };
}

export const readClaims = async (context: Context, source: string | FileHandle | undefined): Promise<JsonObject> =>
  (await readClaimsFile(context, source)).claims;
