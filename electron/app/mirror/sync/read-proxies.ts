import { gapKey, recordKey, type HeldProxy } from '@store/mirror/records';
import { isObject } from '@trust/json';
import { bareId, type IssuerProxy } from '@trust/records';
import type { StatusListAddress } from '@trust/references';
import { fileNameOf, parseFileName } from '../list-file-names';
import { readStatusList, statusListKey, withoutQuery } from '../read-record';
import { isJunk, isServerFault, type Reading } from './reading';

const HARMLESS_HEADERS = /^(cache-control|accept(-\w+)?|content-type|user-agent|pragma)$/i;
const SECRET_PARAMETER = /[?&]([\w-]*(?:token|key|secret|password|sig|auth)[\w-]*)=[^&]/gi;
const USER_INFO = /(?<=\/\/)[^/?#]*@/;
const MAX_LENGTH = 2048;

const text = (value: unknown): string => (typeof value === 'string' ? value.slice(0, MAX_LENGTH) : '');

/** Keeps what names a secret, and never its value. */
export function withoutSecrets(reply: Partial<IssuerProxy>): HeldProxy {
  const [prefix, testSuffix] = [text(reply.prefix), text(reply.testSuffix)];
  const headers = Object.entries(isObject(reply.headers) ? reply.headers : {});
  return {
    prefix: withoutQuery(prefix.replace(USER_INFO, '')),
    testSuffix: withoutQuery(testSuffix),
    headerNames: headers.map(([name]) => text(name)),
    secrets: [
      ...headers.flatMap(([name, value]) =>
        value === '' || HARMLESS_HEADERS.test(name) ? [] : `header ${text(name)}`,
      ),
      ...(USER_INFO.test(prefix) ? ['password in its address'] : []),
      ...[...(prefix + testSuffix).matchAll(SECRET_PARAMETER)].map(([, name]) => `query parameter ${name}`),
    ],
  };
}

/** Gives the reason if the list cannot be had. That is its issuer's fault, so the sync goes on. */
export async function readList(reading: Reading, address: StatusListAddress): Promise<string | undefined> {
  try {
    const token = await readStatusList(reading.source.reader, address);
    // Only a proxy that is gone makes a list absent, and its own record says so.
    if (token !== undefined) {
      reading.note(statusListKey(address), token);
      if (address.path.includes('?')) reading.note(gapKey(statusListKey(address)), undefined);
    }
    return token === undefined ? 'The registry does not find the proxy.' : undefined;
  } catch (error) {
    if (isJunk(error) || isServerFault(error)) return error.message;
    throw error;
  }
}

async function readProxy(reading: Reading, did: string, proxyId: string): Promise<void> {
  const key = recordKey('proxy', did, proxyId);
  const answer = await reading.attempt(key, () => reading.source.reader.proxy(did, proxyId));
  if (!answer) return;
  reading.note(key, answer.value && withoutSecrets(answer.value));
  await testProxy(reading, did, proxyId, answer.value && text(answer.value.testSuffix));
}

/** For a proxy that has not changed. The mirror keeps no query, so one that has one is read again. */
export function retestProxy(reading: Reading, did: string, proxyId: string): Promise<void> {
  const suffix = reading.source.records.get(recordKey('proxy', did, proxyId))?.value?.testSuffix;
  return suffix?.includes('?') ? readProxy(reading, did, proxyId) : testProxy(reading, did, proxyId, suffix);
}

async function testProxy(reading: Reading, did: string, proxyId: string, testSuffix?: string): Promise<void> {
  let reason: string | undefined;
  if (testSuffix !== undefined) {
    const path = testSuffix.replace(/^\//, '');
    reason = path ? await readList(reading, { did, proxyId, path }) : 'It names no list to test.';
    // A proxy names one list, but where Trustdesk made that one, there is a second beside it.
    const own = reason === undefined ? parseFileName(path) : undefined;
    if (own?.purpose === 'revocation')
      await readList(reading, { did, proxyId, path: fileNameOf(own.listId, 'suspension') });
  }
  reading.note(recordKey('proxy-failure', did, proxyId), reason === undefined ? undefined : { reason });
}

export async function readProxies(reading: Reading, did: string): Promise<void> {
  const { reader, records } = reading.source;
  const listed = await reading.attempt(recordKey('proxy', did), () => reader.proxyIds(did));
  if (!listed) return;
  const held = records.ofDid('proxy', did).map(({ item }) => item);
  const ids = new Set(listed.value?.map((id) => `0x${bareId(id)}`));
  for (const proxyId of new Set([...ids, ...held])) await readProxy(reading, did, proxyId);
}
