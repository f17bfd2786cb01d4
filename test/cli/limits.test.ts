import { createHash } from 'node:crypto';
import { truncateSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { beforeAll, expect, it } from 'vitest';
import { MAX_BULK_ROWS } from '@app/governance/credentials/issue-bulk';
import { MAX_INVITATION_BYTES } from '@app/governance/invitations/envelope';
import { CHAIN_TABLE, MAX_CHAIN_FILE_BYTES } from '@app/governance/plan/chain-file';
import { SNAPSHOT_LIMITS } from '@app/mirror/snapshots/format';
import { MAX_CARD_BYTES } from '@app/signing/identities/cards';
import { MAX_YAML_TOKENS } from '@app/workspace/files/read-yaml';
import { MAX_CLAIMS_BYTES } from '@shared/api/credentials';
import { MAX_DOCUMENT_BYTES } from '@shared/api/dids';
import { MAX_KEY_FILE_BYTES } from '@shared/api/identities';
import { MAX_SCHEMA_BYTES } from '@shared/api/schemas';
import { statusEntry } from '@trust/create/status-list';
import { LIMITS } from '@trust/limits';
import { diplomaFrom, snapshotText } from '../support/registry';
import { startSandbox, type Accredited, type TestSandbox } from '../support/sandbox';
import { partsOf, resigned, type Edit } from '../support/signers';
import { Workspace } from '../support/workspace';

const HEAP_MB = 256;
/** Its parser keeps a tree of the whole file. */
const YAML_HEAP_MB = 512;
/** Far more than any of these needs on a busy machine, and far less than quadratic work would take. */
const TIME_CAP_MS = 60_000;
const MIB = 1024 * 1024;

const workspace = new Workspace();
let sandbox: TestSandbox;
let chain: Record<'tao' | 'issuer', Accredited>;
let diploma: string;
let manifest: object;

beforeAll(async () => {
  sandbox = await startSandbox(workspace);
  await workspace.ok('snapshot', 'export', 'honest.snapshot');
  manifest = JSON.parse(snapshotText(workspace.path('honest.snapshot')).split('\n', 1)[0]!);
  chain = await sandbox.chain();
  diploma = await diplomaFrom(sandbox, chain.issuer);
});

const times = <T>(count: number, make: (index: number) => T) => Array.from({ length: count }, (_, i) => make(i));
const fill = (bytes: number, unit: string) => unit.repeat(Math.floor(bytes / unit.length));
const encoded = (text: string) => Buffer.from(text).toString('base64url');
const edited = (edit: Edit) => resigned(chain.issuer.organisation, diploma, edit);

/** That many zero bytes, which take no room on the disk. */
const zeros = (bytes: number) => ({ zeros: bytes });

function snapshotOf(records: Buffer[], changes: object = {}) {
  const line = `${JSON.stringify({ ...manifest, bytes: 100 * MIB, ...changes })}\n`;
  const seal = `${JSON.stringify({ manifestDigest: createHash('sha256').update(line).digest('hex') })}\n`;
  return Buffer.concat([gzipSync(line + seal), ...records]);
}

async function diplomaWithList(change: (list: any) => unknown) {
  const { organisation } = chain.issuer;
  const list = await sandbox.statusList(organisation);
  const token = await resigned(organisation, await (await fetch(list.url)).text(), ({ vc }) =>
    change(vc.credentialSubject),
  );
  await sandbox.plant({ statusLists: [{ did: organisation.did, path: '/revocation/1', token }] });
  return diplomaFrom(sandbox, chain.issuer, { status: statusEntry(list, 1) });
}

async function diplomaBelow(links: number) {
  let parent = chain.tao;
  for (let link = 0; link < links; link++) parent = await sandbox.accredit(parent, { role: 'TAO' });
  return diplomaFrom(sandbox, await sandbox.accredit(parent));
}

const keystoreWith = (kdf: string, kdfparams: object) =>
  JSON.stringify({
    version: 3,
    crypto: {
      ...{ cipher: 'aes-128-ctr', cipherparams: { iv: '00'.repeat(16) }, ciphertext: '00'.repeat(32) },
      ...{ kdf, kdfparams: { dklen: 32, salt: '00'.repeat(32), ...kdfparams }, mac: '00'.repeat(32) },
    },
  });

const invitationWith = (credentials: string[]) =>
  JSON.stringify({
    ...{ format: 'trustdesk-invitation', version: 1, from: chain.tao.did, to: chain.issuer.did },
    ...{ network: { name: 'sandbox', baseUrl: sandbox.baseUrl }, credentials },
  });

type Content = string | Buffer | { zeros: number };
type Case = [what: string, content: () => Content | Promise<Content>, status: number, said: RegExp];

const TOO_LARGE = /larger than the limit/;
const { maxRows } = CHAIN_TABLE;

// prettier-ignore
const CASES: Record<string, Case[]> = {
  'verify FILE': [
    ['a token too long', () => edited(({ vc }) => (vc.note = fill(LIMITS.tokenLength, 'a'))), 1, /LIMIT_EXCEEDED/],
    ['one line of 300 MiB', () => zeros(300 * MIB), 2, /LIMIT_EXCEEDED/],
    ['JSON of empty objects', () => `[${fill(LIMITS.envelopeLength - 9, '{},')}{}]`, 2, /LIMIT_EXCEEDED/],
    ['JSON that only opens', () => fill(LIMITS.envelopeLength - 9, '['), 2, /LIMIT_EXCEEDED/],
    ['JSON nested to its end', () => fill(8 * MIB, '[') + fill(8 * MIB, ']'), 2, /LIMIT_EXCEEDED/],
    ['a payload nested too deeply', () => `${diploma.split('.')[0]}.${encoded(`{"vc":${'['.repeat(300_000)}${']'.repeat(300_000)}}`)}.AA`, 1, /LIMIT_EXCEEDED/],
    ['too many credentials', () => edited((payload) => {
      const { vc, iss } = payload;
      const verifiableCredential = times(LIMITS.credentialsPerPresentation + 1, () => diploma);
      Object.assign(payload, { vc: undefined, sub: iss, vp: { '@context': vc['@context'], type: 'VerifiablePresentation', verifiableCredential } });
    }), 1, /limit is 100/],
    ['too many references', () => edited(({ vc }) => (vc.termsOfUse = times(1000, () => vc.termsOfUse))), 1, /LIMIT_EXCEEDED/],
    ['too many subjects', () => edited(({ vc }) => (vc.credentialSubject = times(9000, () => vc.credentialSubject))), 1, /LIMIT_EXCEEDED/],
    ['too many types', () => edited(({ vc }) => vc.type.push(...times(50_000, (i) => `T${i}`))), 1, /LIMIT_EXCEEDED/],
    ['a DID too long', () => edited((payload) => (payload.iss = payload.vc.issuer = `did:key:z${fill(300_000, '2')}`)), 1, /longer than 2048/],
    ['too many disclosures', () => `${diploma}~${times(20_000, (i) => encoded(`["${i}","a",1]`)).join('~')}~`, 1, /LIMIT_EXCEEDED/],
    ['too much JSON-LD', () => JSON.stringify({ ...partsOf(diploma).payload.vc, proof: { type: 'JsonWebSignature2020' }, evidence: times(90_000, () => ({ a: 1 })) }), 1, /LIMIT_EXCEEDED/],
    ['a status list that inflates to 384 MiB', () => diplomaWithList((list) => (list.encodedList = Buffer.concat(Array(24).fill(gzipSync(Buffer.alloc(16 * MIB)))).toString('base64'))), 1, /inflates to more than/],
    ['the longest chain', () => diplomaBelow(LIMITS.chainLinks - 3), 0, /"valid"/],
    ['a chain too long', () => diplomaBelow(LIMITS.chainLinks - 2), 1, /CHAIN_TOO_LONG/],
  ],
  'snapshot check FILE': [
    ['a file too large', () => zeros(SNAPSHOT_LIMITS.fileBytes + 1), 2, /SNAPSHOT_TOO_LARGE/],
    ['a manifest without end', () => gzipSync(Buffer.alloc(64 * MIB, '{')), 2, /SNAPSHOT_TOO_LARGE/],
    ['a manifest that announces too much', () => snapshotOf([], { bytes: 2 ** 40 }), 2, /SNAPSHOT_TOO_LARGE/],
    ['a line of 4 GiB', () => snapshotOf(Array(256).fill(gzipSync(Buffer.alloc(16 * MIB, 'a')))), 2, /SNAPSHOT_TOO_LARGE/],
    ['4 GiB of empty lines', () => snapshotOf(Array(256).fill(gzipSync(Buffer.alloc(16 * MIB, '\n')))), 2, /SNAPSHOT_ALTERED/],
    ['a line of empty objects', () => snapshotOf([gzipSync(`[${fill(SNAPSHOT_LIMITS.lineBytes - 9, '{},')}{}]\n`)]), 2, /SNAPSHOT_(ALTERED|TOO_LARGE)/],
  ],
  'accept FILE --as university --yes': [
    ['a file too large', () => zeros(1024 * MIB), 2, TOO_LARGE],
    ['too many credentials', () => invitationWith(times(21, () => diploma)), 2, /INVITATION_UNREADABLE/],
    ['too many bare credentials', () => fill(MAX_INVITATION_BYTES, `${diploma}\n`), 2, /20/],
    ['nothing but nesting', () => `{"format":"trustdesk-invitation","a":${fill(MAX_INVITATION_BYTES - 99, '[')}}`, 2, /cut off/],
  ],
  'plan FILE.csv --as ministry': [
    ['a file too large', () => zeros(MAX_CHAIN_FILE_BYTES + 1), 2, TOO_LARGE],
    ['too many rows', () => `did,role,type\n${'a,ti,b\n'.repeat(maxRows + 1)}`, 2, /limit of 20000 rows/],
    ['the most rows, all bad', () => `did,role,type\n${'a,b,c\n'.repeat(maxRows)}`, 2, /not a role/],
    ['nothing but empty rows', () => fill(MAX_CHAIN_FILE_BYTES, '\n'), 2, /is empty|limit/],
    ['nothing but separators', () => `did,role,type\na${fill(MAX_CHAIN_FILE_BYTES - 99, ',')}`, 2, /limit|missing/],
    ['a header of a million columns', () => `did,role,type,${times(1_000_000, (i) => `c${i}`).join()}\n`, 2, /limit/],
    ['nothing but cells', () => `did,role,type\n${fill(MAX_CHAIN_FILE_BYTES - 99, `${'a,'.repeat(999)}\n`)}`, 2, /limit/],
    ['a row, and a sheet of empty ones', () => `did,role,type\na,b,c\n${',,\r\n'.repeat(2 ** 20)}`, 2, /not a role/],
    ['empty rows above one', () => `${fill(MAX_CHAIN_FILE_BYTES - 99, '\n')}did,role,type`, 2, /limit/],
    ['one long cell', () => `did,role,type\na,ti,${fill(MAX_CHAIN_FILE_BYTES - 99, 'b')}`, 2, /limit/],
  ],
  'plan FILE.yaml --as ministry': [
    ['too many entries', () => fill(MAX_CHAIN_FILE_BYTES, '- {did: a, role: ti, type: b}\n'), 2, /limit/],
    ['the most entries, all bad', () => times(maxRows, () => `- did: ${chain.tao.did}\n  role: b\n  type: [Diploma]\n  name: A college\n  expires: 2030-01-01\n`).join(''), 2, /not a role/],
    ['the most entries, each with an alias', () => `- {did: a, role: b, type: &t [c]}\n${'- {did: a, role: b, type: *t}\n'.repeat(maxRows - 1)}`, 2, /not a role/],
    ['an entry of 100,000 fields', () => `- ${times(100_000, (i) => `f${i}: 1`).join('\n  ')}`, 2, /not known|limit/],
    ['nothing but nesting', () => fill(MAX_CHAIN_FILE_BYTES, '['), 2, /LIMIT_EXCEEDED/],
    ['lists within lists', () => fill(1_000_000, '- '), 2, /CHAIN_FILE_INVALID|LIMIT_EXCEEDED/],
    ['a fault at every mark', () => fill(MAX_YAML_TOKENS - 9, ']'), 2, /not YAML/],
    ['a long text behind every alias', () => `- {did: &t ${fill(4 * MIB, 'a')}}\n${'- {did: [*t, *t]}\n'.repeat(maxRows - 1)}`, 2, /limit/],
  ],
  'issue --as university --type Diploma --csv FILE --out issued.csv --yes': [
    ['a file too large', () => zeros(32 * MIB + 1), 2, TOO_LARGE],
    ['too many rows', () => `did\n${'student\n'.repeat(MAX_BULK_ROWS + 1)}`, 2, /limit of 10000 rows/],
  ],
  'issue --as university --type Diploma --to student --claims FILE --yes': [
    ['a file too large', () => zeros(MAX_CLAIMS_BYTES + 1), 2, TOO_LARGE],
    ['nothing but nesting', () => fill(MAX_CLAIMS_BYTES, '['), 2, /LIMIT_EXCEEDED/],
    ['aliases of aliases', () => `a0: &a0 [x]\n${times(30, (i) => `a${i + 1}: &a${i + 1} [${times(9, () => `*a${i}`)}]`).join('\n')}`, 2, /CLAIMS_INVALID/],
    ['the most claims, and one twice', () => `${times(25_000, (i) => `c${i}: 1`).join('\n')}\nc1: 2`, 2, /twice/],
  ],
  'identity import stranger FILE': [
    ['a file too large', () => zeros(MAX_KEY_FILE_BYTES + 1), 2, TOO_LARGE],
    ['a keystore that asks for a terabyte', () => keystoreWith('scrypt', { n: 2 ** 30, r: 8, p: 1 }), 2, /KEY_IMPORT_INVALID/],
    ['a keystore that asks for days', () => keystoreWith('pbkdf2', { c: 2 ** 40, prf: 'hmac-sha256' }), 2, /KEY_IMPORT_INVALID/],
    ['PEM blocks that never end', () => fill(MAX_KEY_FILE_BYTES, '-----BEGIN PRIVATE KEY-----\n'), 2, /KEY_IMPORT_INVALID/],
    ['nothing but nesting', () => fill(MAX_KEY_FILE_BYTES, '{"a":'), 2, /KEY_IMPORT_INVALID/],
  ],
  'accredit FILE --as ministry --role ti --type Diploma --yes': [
    ['a card too large', () => zeros(MAX_CARD_BYTES + 1), 2, TOO_LARGE],
  ],
  'schema register FILE --as support-office --yes': [
    ['a file too large', () => zeros(MAX_SCHEMA_BYTES + 1), 2, TOO_LARGE],
    ['nothing but nesting', () => `${'{"not":'.repeat(30_000)}{}${'}'.repeat(30_000)}`, 2, /LIMIT_EXCEEDED/],
  ],
  'did update FILE --as university --yes': [['a file too large', () => zeros(MAX_DOCUMENT_BYTES + 1), 2, TOO_LARGE]],
  'present FILE --as student --audience a --yes': [['a file too large', () => zeros(1024 * MIB), 2, TOO_LARGE]],
  'policy import FILE.yaml': [
    ['a file too large', () => zeros(1024 * MIB), 2, TOO_LARGE],
    ['100,000 fields', () => times(100_000, (i) => `f${i}: 1`).join('\n'), 2, /INVALID_INPUT/],
  ],
  'tx decode FILE': [
    ['a file too large', () => zeros(1024 * MIB), 2, TOO_LARGE],
    ['calldata whose lengths lie', () => `0x250f4d97${fill(3_900_000, '20'.padStart(64, '0'))}`, 0, /insertIssuer/],
  ],
  'journal check FILE': [
    ['a file too large', () => zeros(256 * MIB + 1), 2, TOO_LARGE],
    ['nothing but line breaks', () => fill(32 * MIB, '\n'), 2, /journal/],
    ['one line of the greatest size', () => zeros(256 * MIB), 2, /journal/],
  ],
  'backup check FILE': [['a file of zeros', () => zeros(2048 * MIB), 2, /backup/]],
};

const rows = Object.entries(CASES).flatMap(([command, cases]) => cases.map((row) => [command, ...row] as const));

it.each(rows)('%s answers %s in bounded memory and time', async (command, _what, make, status, said) => {
  const args = command.replace('FILE', 'given').split(' ');
  const file = workspace.path(args.find((arg) => arg.startsWith('given'))!);
  const content = await make();
  const isSparse = typeof content === 'object' && 'zeros' in content;
  writeFileSync(file, isSparse ? '' : content);
  if (isSparse) truncateSync(file, content.zeros);

  const env = {
    NODE_OPTIONS: `${workspace.env.NODE_OPTIONS} --max-old-space-size=${command.includes('.yaml') ? YAML_HEAP_MB : HEAP_MB}`,
    TRUSTDESK_IMPORT_PASSWORD: 'long enough',
    TRUSTDESK_BACKUP_PASSPHRASE: 'long enough',
  };
  const ran = await workspace.run([...args, '--json'], { env, timeoutMs: TIME_CAP_MS });
  const output = ran.stdout + ran.stderr;
  expect([ran.status, said.test(output), /INTERNAL|FAILED_TO_RUN/.test(output)], output.slice(0, 600)).toEqual([
    status,
    true,
    false,
  ]);
});
