import { randomBytes } from 'node:crypto';
import { readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { keyFile } from '@keys/key-store';
import { CORE_VERSIONS } from '@shared/network';
import { startSandbox } from '../support/sandbox';
import { Workspace } from '../support/workspace';

it('deletes the keys that were made on the sandbox, and none that came from outside or serves elsewhere', async () => {
  const workspace = new Workspace();
  const keyFiles = () =>
    readdirSync(path.join(workspace.home, 'keys'), { recursive: true, encoding: 'utf8' })
      .filter((name) => /[\da-f]{64}\.json$/.test(name))
      .map((name) => path.basename(name));
  await workspace.ok('identity', 'create', 'plain');
  workspace.env.TRUSTDESK_PASSPHRASE = 'long enough';
  const [college] = await workspace.ok('identity', 'create', 'college');
  const [office] = await workspace.ok('identity', 'create', 'office', '--network', 'pilot');
  for (const name of ['college', 'outsider']) {
    writeFileSync(workspace.path('key.hex'), randomBytes(32).toString('hex'));
    await workspace.ok('identity', 'import', name, 'key.hex');
  }
  const identities = await workspace.ok('identity', 'list');
  const keysOf = (name: string) => identities.find((identity) => identity.name === name).keys;
  const kept = [...office.keys, ...keysOf('outsider'), ...keysOf('college').slice(college.keys.length)];
  const before = keyFiles().length;

  const [{ keysDeleted }] = await workspace.ok('sandbox', 'reset');

  expect(keyFiles().sort()).toEqual(kept.map(({ thumbprint }) => keyFile('', thumbprint)).sort());
  expect([kept.length, keysDeleted]).toEqual([7, before - 7]);
});

it('leaves a workspace on Core if its sandbox served Core', async () => {
  const { workspace, port } = await startSandbox(undefined, { versions: CORE_VERSIONS });
  await port.stop();
  await workspace.ok('sandbox', 'reset');
  expect(await port.status()).toMatchObject({ running: false, versions: CORE_VERSIONS });
});
