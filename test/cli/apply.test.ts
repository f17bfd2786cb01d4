import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, it, vi } from 'vitest';
import { createEbsiDid } from '@trust/did/ebsi';
import { startSandbox, type TestSandbox } from '../support/sandbox';
import { Workspace } from '../support/workspace';

const workspace = new Workspace();
let sandbox: TestSandbox;

const attributesOf = async (did: string): Promise<number> =>
  (await (await fetch(`${sandbox.url('issuersRegistry')}/issuers/${did}/attributes`)).json()).total ?? 0;

function chainFile(name: string, count: number) {
  const dids = Array.from({ length: count }, () => createEbsiDid());
  writeFileSync(workspace.path(name), ['did;role;type', ...dids.map((did) => `${did};TI;Diploma`)].join('\r\n'));
  return dids;
}

/** Holds a command at that transaction, so that it cannot finish before the test has ended it. */
const holdAtReceipt = (every: number) =>
  sandbox.faults({ requests: [{ answer: 'hang', match: 'eth_getTransactionReceipt', every }] });

beforeAll(async () => void (sandbox = await startSandbox(workspace)));

it('sets up one demo chain, although the first command is killed and two more start at once', async () => {
  const issuers = async () => (await (await fetch(`${sandbox.url('issuersRegistry')}/issuers`)).json()).items;
  await sandbox.faults({ latencyMs: 10 });
  const first = workspace.spawn(['identity', 'list']);
  await vi.waitFor(async () => expect((await issuers()).length).toBeGreaterThan(2), { timeout: 60_000, interval: 20 });
  first.kill('SIGKILL');
  await sandbox.faults();

  const [one, two] = await Promise.all([workspace.ok('identity', 'list'), workspace.ok('identity', 'list')]);
  expect(one).toEqual(two);
  expect(one.map(({ name }) => name).sort()).toEqual(['ministry', 'root', 'student', 'support-office', 'university']);
  expect(await Promise.all((await issuers()).map(({ did }: any) => attributesOf(did)))).toEqual([1, 1, 1, 1]);
  expect(await workspace.ok('invitation', 'list')).toEqual([]);
});

it('plans one line for each action, applies them, and then has nothing to print', async () => {
  const partner = new Workspace();
  const network = ['--network', sandbox.baseUrl];
  mkdirSync(workspace.path('cards'));
  await partner.ok('identity', 'create', 'partner', ...network);
  await partner.ok('identity', 'export', 'partner', '--out', workspace.path('cards/partner.json'), ...network);
  writeFileSync(
    workspace.path('chain.csv'),
    `did,role,type,name\ncards/partner.json,ti,Diploma\n${createEbsiDid()},ti,Diploma,../École`,
  );

  expect((await workspace.run(['plan', 'chain.csv', '--as', 'ministry'])).stdout).toMatch(
    /^accredit +partner .*\naccredit +\.\.\/École .*\n$/,
  );
  expect((await workspace.run(['apply', 'chain.csv', '--as', 'ministry'])).status).toBe(1);
  const [toPartner, toEcole] = await workspace.ok('apply', 'chain.csv', '--as', 'ministry', '--out', 'out');
  expect(toEcole.file).toMatch(/^out.invitation-ecole-\w{8}\.json$/);
  await partner.ok('accept', workspace.path(toPartner.file), ...network);

  expect(await workspace.run(['plan', 'chain.csv', '--as', 'ministry'])).toMatchObject({ status: 0, stdout: '' });
  const requests = await sandbox.countRequests(async () => {
    expect(await workspace.ok('apply', 'chain.csv', '--as', 'ministry', '--out', 'out')).toEqual([]);
  });
  expect(Object.keys(requests).filter((request) => request.startsWith('POST'))).toEqual([]);
});

it('names all bad rows, exits with 2 and writes nothing', async () => {
  const did = createEbsiDid();
  writeFileSync(
    workspace.path('bad.csv'),
    `did,role,type\n${did},ti,Diploma\nx,ti,Diploma\n${createEbsiDid()},boss,Diploma\n`,
  );
  const { status, stderr } = await workspace.run(['apply', 'bad.csv', '--as', 'ministry', '--yes']);
  expect(status).toBe(2);
  expect(stderr).toMatch(/2 bad rows[^]*Line 3: [^]*Line 4: [^]*\(CHAIN_FILE_INVALID\)/);
  expect(await attributesOf(did)).toBe(0);
});

it.each(['SIGKILL', 'SIGINT'] as const)(
  'ends with one write and one invitation for each row after %s',
  async (signal) => {
    const dids = chainFile(`${signal}.csv`, 20);
    const command = ['apply', `${signal}.csv`, '--as', 'ministry', '--out', signal];
    await holdAtReceipt(12);
    const child = workspace.spawn([...command, '--yes']);
    child.stderr.resume();
    await vi.waitFor(async () => expect(await attributesOf(dids[3]!)).toBe(1), { timeout: 60_000, interval: 10 });
    child.kill(signal);
    await once(child, 'exit');
    await sandbox.faults();
    expect(await attributesOf(dids.at(-1)!)).toBe(0);

    await workspace.ok(...command);

    expect(await Promise.all(dids.map(attributesOf))).toEqual(dids.map(() => 1));
    const written = readdirSync(workspace.path(signal)).map(
      (name) => JSON.parse(readFileSync(workspace.path(`${signal}/${name}`), 'utf8')).to,
    );
    expect(written.sort()).toEqual(dids.toSorted());
  },
);

it('leaves the cancelled job of another file as it is', async () => {
  const dids = chainFile('cancelled.csv', 12);
  await holdAtReceipt(6);
  const child = workspace.spawn(['apply', 'cancelled.csv', '--as', 'ministry', '--yes']);
  child.stderr.resume();
  await vi.waitFor(async () => expect(await attributesOf(dids[1]!)).toBe(1), { timeout: 60_000, interval: 10 });
  child.kill('SIGINT');
  await once(child, 'exit');
  await sandbox.faults();

  const [other] = chainFile('other.csv', 1);
  expect((await workspace.run(['plan', 'other.csv', '--as', 'ministry', '--check'])).status).toBe(1);
  await workspace.ok('apply', 'other.csv', '--as', 'ministry');
  expect((await workspace.run(['plan', 'other.csv', '--as', 'ministry', '--check'])).status).toBe(0);
  writeFileSync(workspace.path('part.csv'), `did,role,type\n${dids.at(-1)},ti,Diploma`);
  expect(await workspace.run(['apply', 'part.csv', '--as', 'ministry', '--yes'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/"Apply cancelled.csv"[^]*tx abandon[^]*\(JOB_STATE\)/),
  });
  expect([await attributesOf(other!), await attributesOf(dids.at(-1)!)]).toEqual([1, 0]);
});

it('writes the invitation of a `narrow` that was killed, and narrows once', async () => {
  const { did } = (await workspace.ok('identity', 'list')).find(({ name }) => name === 'university');
  const command = ['narrow', 'university', '--as', 'ministry', '--jurisdiction', 'FIN', '--out', 'narrower.json'];
  await holdAtReceipt(2);
  const child = workspace.spawn([...command, '--yes']);
  child.stderr.resume();
  await vi.waitFor(async () => expect(await attributesOf(did)).toBe(2), { timeout: 60_000, interval: 10 });
  child.kill('SIGKILL');
  await once(child, 'exit');
  await sandbox.faults();

  await workspace.ok(...command);
  await workspace.ok('accept', 'narrower.json');
  const held = await workspace.ok('chain', 'show', 'university', '--as', 'ministry');
  expect(held.map(({ state }) => state)).toEqual(['revoked', 'active']);
});

it('prints an invitation that can be piped to accept, and refuses an unwritable file before it signs', async () => {
  const [{ did }] = await workspace.ok('identity', 'create', 'piped');
  const command = ['accredit', 'piped', '--as', 'ministry', '--role', 'TI', '--type', 'Diploma', '--yes'];
  expect((await workspace.run([...command, '--out', 'no/such/folder.json'])).status).toBe(2);
  expect(await attributesOf(did)).toBe(0);

  const [plain, json] = [await workspace.run(command), await workspace.run([...command, '--json'])];
  expect((await workspace.run(['accept', '-', '--yes'], { input: json.stdout })).stdout).toContain(
    'piped is a Trusted Issuer',
  );
  expect((await workspace.run(['accept', '-', '--yes'], { input: plain.stdout })).stdout).toContain('accepted before');
  expect(await attributesOf(did)).toBe(1);
});
