import { existsSync, readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { CORE_VERSIONS, CURRENT_VERSIONS } from '@shared/network';
import { Organisation, startSandbox, type Accredited, type TestSandbox } from '../support/sandbox';
import { clientOf } from './client';

const RECORDED = new URL('../../../shared/recorded/', import.meta.url);
const isAbsent = !existsSync(RECORDED);
const readRecorded = (file: string) => JSON.parse(readFileSync(new URL(file, RECORDED), 'utf8'));
const recordingsIn = (folder: string) =>
  isAbsent ? [] : readRecorded('index.json').files.filter(({ file }: any) => file.startsWith(`${folder}/`));

/** Its request was not recorded. */
const UNKNOWN_ISSUER = '/trusted-issuers-registry/v5/issuers/did:ebsi:z';

/** A reply with each value that depends on the network replaced by its kind. All other text stays. */
function shapeOf(value: unknown): unknown {
  if (Array.isArray(value)) return [...new Set(value.map((item) => JSON.stringify(shapeOf(item))))].sort();
  if (typeof value === 'number') return 'number';
  if (typeof value === 'object' && value) {
    const members = Object.entries(value).sort(([a], [b]) => a.localeCompare(b));
    return Object.fromEntries(members.map(([name, member]) => [name, shapeOf(member)]));
  }
  return String(value)
    .replace(/^ey[\w-]+\.[\w-]+\.[\w-]+$/, '<jwt>')
    .replace(/^https?:\/\/(?!w3id\.org|www\.w3\.org)[^/]+/, '<node>')
    .replace(/did:ebsi:z\w+/g, '<did>')
    .replace(/\b(?!0{64})[0-9a-f]{64}\b/g, '<id>')
    .replace(/\b0x[0-9a-f]{40}\b/gi, '<address>')
    .replace(/(?<=^|#)[\w-]{43}$/, '<32 bytes>')
    .replace(/(?<=page\[after]=)\d+/, '<page>');
}

describe.skipIf(isAbsent).each([
  ['core-v1', CORE_VERSIONS],
  ['legacy-pilot', CURRENT_VERSIONS],
])('the replies recorded in %s (skipped without ../shared)', (folder, versions) => {
  let sandbox: TestSandbox;
  let root: Accredited;

  beforeAll(async () => {
    sandbox = await startSandbox(undefined, { versions });
    ({ root } = await sandbox.chain());
  });

  it.each<any>(recordingsIn(folder))('answers in the shape of $file', async (recording) => {
    const { file, query, accept = '*/*', status, contentType } = recording;
    const { request } = clientOf(sandbox);
    const path: string = recording.path ?? UNKNOWN_ISSUER;
    const did = status === 404 ? new Organisation('unregistered').did : root.did;
    const ourPath = path.replace(/did:ebsi:\w+/, did).replace(/[0-9a-f]{64}|{id}/, root.attributeId.slice(2));
    const details = await request(`${sandbox.baseUrl}/v1/${path.split('/')[2]}/details`);
    const ourQuery = status === 400 ? query : query.replace(/0x\w+/, details.body.contractAddress);
    // One file holds the replies for several ids.
    const recorded = path.includes('{id}') ? Object.values(readRecorded(file)) : [readRecorded(file)];

    const reply = await request(`${sandbox.baseUrl}${ourPath}?${ourQuery}`, { headers: { accept } });

    expect(reply.status).toBe(status);
    if (contentType) expect(reply.headers.get('content-type')).toBe(contentType);
    expect(shapeOf([reply.body])).toEqual(shapeOf(recorded));
  });
});
