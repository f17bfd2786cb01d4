import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { AbiCoder } from 'ethers';
import { beforeAll, describe, expect, it } from 'vitest';
import { createEbsiDid } from '@trust/did/ebsi';
import { expectPlain, HOSTILE, MARK } from '../support/hostile-text';
import { diplomaFrom, snapshotText } from '../support/registry';
import { DIPLOMA, startSandbox, type Accredited, type TestSandbox } from '../support/sandbox';
import { partsOf, resigned } from '../support/signers';
import { stubServer } from '../support/stub-server';
import { Workspace } from '../support/workspace';

const SCHEMA_ID = `0x${'ab'.repeat(32)}`;

const workspace = new Workspace();
const write = (name: string, content: string | Buffer) => writeFileSync(workspace.path(name), content);
const read = (name: string) => readFileSync(workspace.path(name), 'utf8');
let sandbox: TestSandbox;
let stranger: Accredited;

function pathsIn(value: any, path: string[] = []): string[][] {
  if (typeof value !== 'object') return [path];
  return Object.keys(value).flatMap((name) => pathsIn(value[name], [...path, name]));
}

/** One well-signed token for each field of this one, with the hostile text in that field. */
function inEachField({ organisation }: Accredited, token: string) {
  const put = (at: any, [name = '', ...rest]: string[]): unknown =>
    rest.length > 0 ? put(at[name], rest) : (at[name] = HOSTILE);
  return Promise.all(
    pathsIn(partsOf(token)).map((path) =>
      resigned(organisation, token, (payload, header) => put({ payload, header }, path)),
    ),
  );
}

async function plantStranger() {
  const { tao } = await sandbox.chain();
  const grants = [DIPLOMA, { ...DIPLOMA, types: [HOSTILE] }];
  stranger = await sandbox.accredit(tao, { grants });
  const { did, organisation, revision } = stranger;
  const withName = (body: string) =>
    resigned(tao.organisation, body, ({ vc }) => (vc.credentialSubject.legalName = HOSTILE));
  const named = await withName(revision.body);
  // A chain file holds only what verifies.
  const { revision: sound } = await sandbox.accredit(tao);
  const bodies = [HOSTILE, ...(await inEachField(tao, named))];
  const [control, signing] = organisation.document.keys;
  const schema = { title: HOSTILE, description: HOSTILE, properties: { [HOSTILE]: { enum: [HOSTILE] } } };
  await sandbox.plant({
    revisions: [
      { ...revision, body: named },
      { ...sound, body: await withName(sound.body) },
      ...bodies.map((body, index) => ({ ...revision, attributeId: organisation.attributeId(index), body })),
      { ...revision, attributeId: organisation.attributeId(-1), tao: HOSTILE, rootTao: HOSTILE },
    ],
    dids: [
      {
        did,
        keys: [{ ...control!, id: HOSTILE }, signing!],
        baseDocument: JSON.stringify({ service: [{ id: HOSTILE, type: HOSTILE, serviceEndpoint: HOSTILE }] }),
      },
    ],
    proxies: [{ did, data: JSON.stringify({ prefix: HOSTILE, headers: { [HOSTILE]: HOSTILE }, testSuffix: HOSTILE }) }],
    schemas: [{ id: SCHEMA_ID, text: JSON.stringify({ ...schema, properties: { credentialSubject: schema } }) }],
  });
  write('tokens.txt', (await inEachField(stranger, await diplomaFrom(sandbox, stranger))).join('\n'));
}

async function writeSnapshot() {
  await workspace.ok('snapshot', 'export', 'honest.snapshot');
  const [first = '', , ...records] = snapshotText(workspace.path('honest.snapshot')).split('\n');
  const manifest = JSON.parse(first);
  const line = `${JSON.stringify({ ...manifest, network: { ...manifest.network, name: HOSTILE } })}\n`;
  const seal = JSON.stringify({ manifestDigest: createHash('sha256').update(line).digest('hex') });
  write(`${HOSTILE}.snapshot`, gzipSync(line + [seal, ...records].join('\n')));
}

beforeAll(async () => {
  sandbox = await startSandbox(workspace);
  await workspace.ok('watch', '--once');
  await plantStranger();
  await workspace.run(['watch', '--once']).then(({ stdout }) => write('watched.txt', stdout));
  await writeSnapshot();

  const [card] = await workspace.ok('identity', 'export', 'university');
  write('card.json', JSON.stringify({ ...card, did: createEbsiDid(), name: HOSTILE }));
  const header = ['did', 'role', 'type', 'name', 'jurisdiction', 'expires', 'schema', HOSTILE];
  const row = [createEbsiDid(), 'ti', 'Diploma', 'A college', '', '', '', ''];
  write('chain.csv', stringify([header, ...row.map((_cell, index) => row.with(index, HOSTILE))]));
  write('holders.csv', stringify([['did'], [`=${MARK}\u202e\x1b[2J`]]));
  write('claims.json', JSON.stringify({ [HOSTILE]: HOSTILE }));
  write('revert.txt', `0x08c379a0${AbiCoder.defaultAbiCoder().encode(['string'], [HOSTILE]).slice(2)}`);
  const address = { network: { name: HOSTILE, baseUrl: HOSTILE }, from: HOSTILE, to: HOSTILE };
  write('invitation.json', JSON.stringify({ format: 'trustdesk-invitation', version: 1, ...address, sealed: HOSTILE }));
  write('policy.json', JSON.stringify({ version: 1, name: HOSTILE, rules: [], [HOSTILE]: 1 }));
});

describe('a terminal obeys nothing that a stranger wrote', () => {
  it.each([
    'verify tokens.txt --details --decode',
    'verify tokens.txt --snapshot SNAPSHOT --details',
    'verify HOSTILE',
    'present tokens.txt --as student --audience HOSTILE --yes',
    'audit',
    'snapshot check SNAPSHOT',
    'search hostile',
    'compare 2020-01-01 SNAPSHOT',
    'did show STRANGER',
    'chain show STRANGER --as support-office',
    'revoke STRANGER --as support-office',
    'schema list',
    `schema show ${SCHEMA_ID}`,
    `schema fields ${SCHEMA_ID}`,
    'accredit card.json --as ministry --role ti --type Diploma --yes',
    'invitation list --as ministry',
    'accept invitation.json --as university',
    'plan chain.csv --as ministry',
    'issue --as university --type Diploma --csv holders.csv --yes',
    'issue --as university --type Diploma --to student --claims claims.json --yes',
    'tx decode revert.txt',
    'policy import policy.json',
    'sync --network SERVER',
    'network test SERVER',
    'HOSTILE',
  ])('in %s', async (command) => {
    const server = await stubServer(() => ({
      status: 500,
      headers: { 'retry-after': '60' },
      body: { title: HOSTILE, detail: HOSTILE },
    }));
    const words: Record<string, string> = {
      HOSTILE,
      STRANGER: stranger.did,
      SNAPSHOT: `${HOSTILE}.snapshot`,
      SERVER: server.url,
    };
    const args = command.split(' ').map((word) => words[word] ?? word);
    const [text, json] = [await workspace.run(args), await workspace.run([...args, '--json'])];
    expect(text.stderr).not.toContain('INTERNAL');
    json.records();
    expectPlain(text.stdout + text.stderr + json.stdout + json.stderr, command);
  });

  it('in watch', () => expectPlain(read('watched.txt'), 'watch'));
});

function expectNoFormula(csv: string, what: string) {
  const text = csv.replace(/^\uFEFF/, '').replaceAll('\r\n', '\n');
  expectPlain(text, what);
  // A spreadsheet may split on another separator than ours.
  for (const delimiter of [',', ';']) {
    const cells = parse(text, { delimiter, relax_quotes: true, relax_column_count: true }).flat();
    expect
      .soft(
        cells.filter((cell) => /^[\s"]*[=+\-@]/.test(cell)),
        what,
      )
      .toEqual([]);
  }
}

describe('a spreadsheet runs nothing that a stranger wrote', () => {
  beforeAll(async () => {
    const [{ id }] = await workspace.ok('issue', '--as', 'university', '--to', 'student', '--type', 'Diploma');
    await workspace.ok('credential', 'revoke', id, '--reason', HOSTILE);
    await workspace.ok('accredit', 'card.json', '--as', 'root', '--role', 'ti', '--type', 'Diploma');
  });

  it.each([
    'audit --out out.csv',
    'chain export out.csv --as support-office',
    'credential export --format csv --out out.csv',
    'journal export out.csv --format csv',
  ])('in %s', async (command) => {
    write('out.csv', '');
    await workspace.run(command.split(' '));
    expectNoFormula(read('out.csv'), command);
  });
});

it('keeps markup out of the HTML report', async () => {
  await workspace.run(['audit', '--snapshot', `${HOSTILE}.snapshot`, '--out', 'report.html']);
  const html = read('report.html');
  expectPlain(html, 'the report');
  expect(html).not.toContain('<img');
});
