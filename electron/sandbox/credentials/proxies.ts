import { Transport } from '@net/transport';
import { messageOf } from '@shared/errors/index';
import { isObject, listOf, parseJson } from '@trust/json';
import { tryDecodeJws } from '@trust/jws/decode';
import { Problem } from '../problem';
import type { Sandbox } from '../sandbox';
import { authenticCredential, objectsOf, readCredential } from './credential';
import { Rejection } from './signature';
import { hostedList } from './status-lists';

const LIMITS = { timeoutMs: 15_000, maxBytes: 4 * 1024 * 1024 };
const ALLOWED_HEADERS = ['authorization', 'cache-control'];
const STATUS_LIST_CONTEXT = 'https://w3id.org/vc/status-list/2021/v1';

const transport = new Transport(process.env);

type Proxy = Record<string, unknown>;

/** EBSI wants https and a public name. A sandbox lives on loopback, so it takes that too. */
function isAllowed(text: string): boolean {
  if (!URL.canParse(text) || text.includes('#')) return false;
  const { protocol, hostname } = new URL(text);
  if (['localhost', '127.0.0.1', '[::1]'].includes(hostname)) return protocol === 'http:' || protocol === 'https:';
  return protocol === 'https:' && /\.[a-z][a-z0-9-]+$/.test(hostname);
}

async function download(sandbox: Sandbox, { prefix, headers }: Proxy, suffix: string): Promise<string> {
  const address = String(prefix) + suffix;
  if (!isAllowed(address)) throw new Error('Invalid URL');
  const url = new URL(address);
  if (url.origin === sandbox.baseUrl) {
    const token = hostedList(sandbox, url.pathname);
    if (token === undefined) throw new Error('Request failed with status code 404');
    return token;
  }
  const named = Object.entries(isObject(headers) ? headers : {}).map(([name, value]) => [name, String(value)] as const);
  const { status, body } = await transport.send({ url: address, headers: Object.fromEntries(named) }, LIMITS);
  if (status >= 300) throw new Error(`Request failed with status code ${status}`);
  return body;
}

/** As on EBSI, nothing here asks whether the proxy's own issuer signed the list. */
async function listFault(sandbox: Sandbox, token: string, takesBitstring: boolean): Promise<string | undefined> {
  const newer = sandbox.versions.issuersRegistry !== 'v4';
  const jws = tryDecodeJws(token);
  if (!jws) return 'not a JWT';
  if (!isObject(jws.payload.vc)) return newer ? 'not a VC JWT' : 'invalid';
  const { types, vc } = readCredential(jws);
  const kind = ['StatusList2021', ...(takesBitstring ? ['BitstringStatusList'] : [])].find((name) =>
    types.includes(`${name}Credential`),
  );
  if (!kind) return newer ? 'not a StatusList2021Credential nor a BitstringStatusListCredential JWT' : 'invalid';
  const [subject] = objectsOf(vc.credentialSubject);
  const wellFormed =
    (kind !== 'StatusList2021' || listOf(vc['@context'])[1] === STATUS_LIST_CONTEXT) &&
    subject?.type === kind &&
    URL.canParse(String(subject.id)) &&
    typeof subject.encodedList === 'string' &&
    (subject.statusPurpose === 'revocation' || subject.statusPurpose === 'suspension');
  try {
    await authenticCredential(sandbox, jws);
    return wellFormed ? undefined : 'invalid';
  } catch (error) {
    if (error instanceof Rejection) return 'invalid';
    throw error;
  }
}

function shapeFault({ prefix, headers, testSuffix }: Proxy): string | undefined {
  if (!prefix || typeof prefix !== 'string') return 'Missing prefix';
  if (!isAllowed(prefix) || prefix.includes('?')) {
    return 'Invalid prefix: it must be a valid URL starting with https:// and without query components or fragments';
  }
  if (!isObject(headers)) return 'Missing headers';
  if (Object.values(headers).some((value) => typeof value === 'object')) return 'Some headers contain invalid values';
  const refused = Object.keys(headers).filter((name) => !ALLOWED_HEADERS.includes(name.toLowerCase()));
  if (refused.length > 0)
    return `The following headers are not allowed: ${refused.map((name) => `"${name}"`).join(', ')}`;
  if (!testSuffix || typeof testSuffix !== 'string') return 'Missing testSuffix';
  return isAllowed(prefix + testSuffix) ? undefined : 'Invalid testSuffix';
}

/** Why the API refuses to store this proxy, if it does. */
export async function proxyFault(sandbox: Sandbox, proxyData: string): Promise<string | undefined> {
  const proxy = parseJson(proxyData);
  if (proxy === undefined) return 'Not a JSON object';
  if (!isObject(proxy)) return 'Proxy must be an object';
  const malformed = shapeFault(proxy);
  if (malformed) return malformed;
  let token: string;
  try {
    token = await download(sandbox, proxy, String(proxy.testSuffix));
  } catch (error) {
    return `Error while loading ${String(proxy.prefix)}${String(proxy.testSuffix)}: ${messageOf(error)}`;
  }
  const fault = await listFault(sandbox, token, false);
  return fault && `The response is not a valid StatusList2021Credential: it is ${fault}`;
}

/** The issuer's status list, untouched. Whatever goes wrong at the issuer, a 404 included, is a 500. */
export async function passThrough(sandbox: Sandbox, proxy: Proxy, path: string): Promise<string> {
  const token = await download(sandbox, proxy, path).catch(() => {
    throw new Problem(500, 'Unreachable Status List Credential', "The Status List Credential can't be retrieved");
  });
  const fault = await listFault(sandbox, token, sandbox.versions.issuersRegistry !== 'v4');
  if (!fault) return token;
  const detail = `The Status List Credential returned by the Issuer's proxy is ${fault}`;
  throw new Problem(500, 'Invalid Status List Credential', detail);
}
