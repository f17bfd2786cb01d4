import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { openDatabase } from '@store/database';
import { shiftedClock } from '../support/clock';
import { startSandbox, type TestSandbox } from '../support/sandbox';
import { BIN, Workspace } from '../support/workspace';

const ISSUE = ['issue', '--as', 'university', '--to', 'student', '--type', 'Diploma'];
const original = new Workspace();
let sandbox: TestSandbox;
let workspace: Workspace;
let identities: unknown[];

beforeAll(async () => {
  sandbox = await startSandbox(original);
  await original.ok(...ISSUE, '--out', 'diploma.jwt');
  await original.ok('sync');
  identities = await original.ok('identity', 'list');
});

// A copy of the workspace, which joins the same sandbox.
beforeEach(() => {
  workspace = new Workspace();
  cpSync(original.folder, workspace.folder, { recursive: true });
});

const dataFile = (name: string) => path.join(workspace.home, 'networks', 'sandbox', name);

/** Runs a command behind a shell prefix that sets a limit. */
function runUnder(prefix: string, ...args: string[]) {
  const command = ['-c', `${prefix} "$@"`, 'sh', process.execPath, BIN, ...args, '--yes'];
  return spawnSync('sh', command, { cwd: workspace.folder, env: workspace.env, encoding: 'utf8' });
}

function expectRefusal({ status, stderr }: { status: number | null; stderr: string }, code: string) {
  expect(stderr).toMatch(new RegExp(`Error: .+\\n.+\\(${code}\\)\\n$`));
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(status).toBe(1);
}

async function expectNothingLost() {
  expect(await workspace.ok('identity', 'list')).toEqual(identities);
  await workspace.ok('journal', 'check');
}

async function doctorsFaults(env = {}) {
  const checks = (await workspace.run(['doctor', '--json'], { env })).records();
  return checks.filter(({ area, status }) => status !== 'pass' && area !== 'keychain');
}

function damage(file: string) {
  const bytes = readFileSync(file);
  writeFileSync(file, bytes.fill(0xa5, 4096));
  return bytes;
}

describe('a full disk', () => {
  // No file may grow past this many blocks of 512 bytes.
  const full = (blocks: number) => `ulimit -f ${blocks}; exec`;

  it('stops a write, and loses nothing', async () => {
    expectRefusal(runUnder(full(1), 'identity', 'create', 'college'), 'DISK_FULL');
    await expectNothingLost();
  });

  it('sends no transaction that it could not store', async () => {
    const requests = await sandbox.countRequests(async () => {
      expectRefusal(runUnder(full(64), 'revoke', 'university', '--as', 'ministry'), 'DISK_FULL');
    });
    expect(Object.keys(requests).filter((request) => /send/i.test(request))).toEqual([]);
    await expectNothingLost();
  });

  it('costs no verdict', () => {
    expect(runUnder(full(1), 'verify', 'diploma.jwt')).toMatchObject({ status: 0 });
  });

  it('leaves no half of a file', () => {
    expectRefusal(runUnder('exec', 'identity', 'export', 'ministry', '--out', '/dev/full'), 'DISK_FULL');
    expect(readdirSync(workspace.folder).filter((name) => name.endsWith('.partial'))).toEqual([]);
  });
});

it('names a read-only workspace, and still verifies', async () => {
  // Root writes to any file until it gives that right up.
  const unprivileged = process.getuid?.() === 0 ? 'exec setpriv --bounding-set=-dac_override' : 'exec';
  for (const name of ['workspace.db', 'mirror.db']) chmodSync(dataFile(name), 0o400);
  expectRefusal(runUnder(unprivileged, 'identity', 'create', 'college'), 'DATABASE_READ_ONLY');
  expect(runUnder(unprivileged, 'doctor').stdout).toMatch(/FAILED +Workspace +.*writing/);
  for (const mode of [[], ['--offline']]) {
    expect(runUnder(unprivileged, 'verify', 'diploma.jwt', ...mode)).toMatchObject({ status: 0 });
  }
  for (const name of readdirSync(dataFile(''))) if (name.includes('.db')) chmodSync(dataFile(name), 0o600);
  await expectNothingLost();
});

it('names a damaged workspace, and leaves it as it is', async () => {
  const damaged = damage(dataFile('workspace.db'));
  expectRefusal(await workspace.run([...ISSUE, '--yes']), 'DATABASE_CORRUPT');
  expect(await doctorsFaults()).toMatchObject([{ subject: 'Workspace', remedy: expect.stringContaining('backup') }]);
  expect(readFileSync(dataFile('workspace.db')).equals(damaged)).toBe(true);
});

it('rebuilds a damaged mirror without touching the workspace', async () => {
  damage(dataFile('mirror.db'));
  const before = readFileSync(dataFile('workspace.db'));
  expect(await doctorsFaults()).toMatchObject([{ subject: 'Mirror', remedy: expect.stringContaining('--rebuild') }]);
  expect((await workspace.run(['verify', 'diploma.jwt'])).status).toBe(0);
  expect((await workspace.run(['verify', 'diploma.jwt', '--offline'])).status).toBe(3);
  await workspace.ok('sync', '--rebuild');
  expect((await workspace.run(['verify', 'diploma.jwt', '--offline'])).status).toBe(0);
  expect(readFileSync(dataFile('workspace.db')).equals(before)).toBe(true);
});

it.each([
  ['workspace.db', ['identity', 'list']],
  ['mirror.db', ['sync']],
])('refuses a %s from a later release, and leaves it as it is', async (name, command) => {
  const database = openDatabase(dataFile(name));
  database.exec('UPDATE schema_version SET version = version + 1');
  database.close();
  const before = readFileSync(dataFile(name));
  expectRefusal(await workspace.run(command), 'DATABASE_TOO_NEW');
  expect((await workspace.run(['doctor'])).stdout).toContain('Update Trustdesk');
  expect(readFileSync(dataFile(name)).equals(before)).toBe(true);
});

describe('a wrong clock', () => {
  const clockOffBy = (hours: number) => shiftedClock(workspace, hours * 3_600_000);

  it.each([3, -3])('by %i hours is found by the doctor', async (hours) => {
    const args = ['doctor', '--json', '--network', sandbox.baseUrl];
    const checks = (await workspace.run(args, { env: clockOffBy(hours) })).records();
    expect(checks).toContainEqual(expect.objectContaining({ area: 'clock', status: 'warning' }));
  });

  it('is found offline too, when it is behind the data', async () => {
    const { stdout } = await workspace.run(['doctor', '--offline'], { env: clockOffBy(-3) });
    expect(stdout).toMatch(/warning +Clock .*written later/);
  });

  it('is named when the network refuses a write for it', async () => {
    const { status, stderr } = await workspace.run(['revoke', 'university', '--as', 'ministry', '--yes'], {
      env: clockOffBy(3),
    });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/clock/)]);
    expect((await original.run(['verify', 'diploma.jwt'])).status).toBe(0);
  });
});

it('finds nothing wrong with a sound workspace', async () => {
  expect(await doctorsFaults()).toEqual([]);
});

it('names an identity whose key is gone', async () => {
  rmSync(path.join(workspace.home, 'keys'), { recursive: true });
  const { status, stdout } = await workspace.run(['doctor', '--offline']);
  expect([status, stdout]).toEqual([1, expect.stringMatching(/FAILED +Keys +A key of \S+ cannot be had/)]);
});
