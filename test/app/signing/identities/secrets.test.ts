import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { workspaceKeyring } from '@app/signing/identities/workspace-keyring';
import { unwatchedTask } from '@app/workspace/context';
import { explainError } from '@app/workspace/explain-error';
import { fileExchange } from '@app/workspace/files/exchange';
import { PrivateKey } from '@keys/private-key';
import { revealSecret } from '@keys/secrets';
import { Transport } from '@net/transport';
import { CONTROL_PATH } from '@sandbox/process/protocol';
import { api } from '@shared/api/index';
import { FileHandle } from '@shared/api/operation';
import { call, dispatch } from '@wiring/dispatch';
import { approved } from '../../../support/jobs';
import { Workspace } from '../../../support/workspace';
import { openApp } from '../../governance/credentials/fixture';

const PASSPHRASE = 'a passphrase that nobody may see';
const workspace = new Workspace({
  TRUSTDESK_PASSPHRASE: PASSPHRASE,
  TRUSTDESK_BACKUP_PASSPHRASE: PASSPHRASE,
  TRUSTDESK_DEBUG: '1',
});

/** Everything that left the program or lies on the disk, by where it came from. */
const outputs: [source: string, content: Buffer][] = [];
const privateKeys: Buffer[] = [];
const accessTokens = new Set<string>();

/** Also inside a token's payload or a call's hex. */
function layersOf(content: Buffer): Buffer[] {
  const text = content.toString('latin1');
  const inner = (pattern: RegExp, encoding: BufferEncoding) =>
    Buffer.concat((text.match(pattern) ?? []).map((part) => Buffer.from(part, encoding)));
  return [content, inner(/eyJ[\w-]{20,}/g, 'base64url'), inner(/(?<=0x)[\da-f]{64,}/gi, 'hex')];
}

function sourcesWith(secrets: readonly (Buffer | string)[], among = outputs): string[] {
  return among
    .filter(([, content]) => layersOf(content).some((layer) => secrets.some((secret) => layer.includes(secret))))
    .map(([source]) => source);
}

const spellingsOf = (secret: Buffer) => [
  secret,
  secret.toString('hex'),
  secret.toString('hex').toUpperCase(),
  secret.toString('base64url'),
  secret.toString('base64').slice(0, 42),
  secret.join(','),
];

beforeAll(async () => {
  const sent = vi.spyOn(Transport.prototype, 'send');
  const app = await openApp(workspace);
  const { context } = app;
  const files = fileExchange(context);

  async function ask(method: string, input: object): Promise<any> {
    const reply: any = await dispatch(context, method, input, unwatchedTask()).catch(explainError);
    outputs.push([`the reply of ${method}`, Buffer.from(JSON.stringify(reply ?? null))]);
    for (const candidate of [reply, reply?.file].flat()) {
      const handle = FileHandle.safeParse(candidate).data;
      if (handle) outputs.push([`the file of ${method}`, readFileSync(files.pathOf(handle))]);
    }
    return reply;
  }

  const outside = revealSecret(PrivateKey.generate('ES256K'));
  const hex = Buffer.from(outside.d, 'base64url').toString('hex');
  await ask('identities.import', { name: 'imported', source: JSON.stringify(outside) });
  await app.accredit('college');
  const issued = await app.issue({ as: 'college' });
  await app.change('suspend', issued.id);
  await approved(context, await ask('dids.rotate', { as: 'college', key: 'control' }));
  await approved(context, await ask('dids.register', { as: 'college', name: 'imported' }));
  await call(context, 'registry.sync', {});

  // A key where it does not belong must not come back in the error.
  await ask('identities.import', { name: 'cut', source: JSON.stringify(outside).slice(0, -1) });
  await ask('identities.get', { name: hex });
  await ask('identities.resolveParty', { party: JSON.stringify(outside) });
  await ask('dids.change', { as: 'college', change: { kind: 'addKey', publicJwk: JSON.stringify(outside) } });
  await ask('dids.rotate', { as: 'college', key: hex });

  const jobs = (await ask('jobs.list', {})).items.map(({ id }: any) => ({ jobId: id }));
  const { did } = await ask('identities.get', { name: 'college' });
  const inputs = [
    {},
    { as: 'college' },
    { name: 'college' },
    { did },
    { id: issued.id },
    { id: issued.statusListId },
    ...jobs,
  ];
  for (const format of ['csv', 'jsonl', 'jwt']) inputs.push({ format }, { format, as: 'root' });
  for (const [method, { effect, input }] of Object.entries(api)) {
    for (const fitting of effect === 'read' ? inputs.filter((candidate) => input.safeParse(candidate).success) : [])
      await ask(method, fitting);
  }

  const commands = [
    'issue --as college --to student --type Diploma --out diploma.jwt',
    'did rotate signing --as college',
    'snapshot export registry.snapshot',
    'backup create all.tdbackup',
    'doctor',
  ];
  for (const command of commands) {
    const { stdout, stderr } = await workspace.run([...command.split(' '), '--yes', '--json']);
    outputs.push([`the output of ${command}`, Buffer.from(stdout + stderr)]);
  }
  for (const entry of readdirSync(workspace.folder, { recursive: true, withFileTypes: true })) {
    const file = path.join(entry.parentPath, entry.name);
    if (entry.isFile()) outputs.push([path.relative(workspace.folder, file), readFileSync(file)]);
  }

  for (const { keys, name } of await call(context, 'identities.list', {})) {
    // The sandbox itself makes the Support Office's keys, and keeps them.
    for (const key of name === 'support-office' ? [] : keys) {
      privateKeys.push(Buffer.from(revealSecret(await workspaceKeyring(context).export(key)).d, 'base64url'));
    }
  }
  for (const [{ headers }] of sent.mock.calls.filter(([{ url }]) => !url.includes(CONTROL_PATH)))
    if (headers?.authorization) accessTokens.add(headers.authorization.replace('Bearer ', ''));
  sent.mockRestore();
});

describe('no Api reply, export, journal, log or stored file', () => {
  it('is left out of the search', () => {
    const sources = outputs.map(([source]) => source);
    const wanted = [
      'the file of jobs.exportJournal',
      'the file of identities.card',
      'the reply of jobs.get',
      'registry.snapshot',
      'all.tdbackup',
    ];
    expect(sources).toEqual(expect.arrayContaining([...wanted, path.join('home', 'sandbox', 'daemon.log')]));
    expect(privateKeys.length).toBeGreaterThan(15);
    expect(accessTokens.size).toBeGreaterThan(5);
    const planted = Buffer.from(
      `x.${Buffer.from(JSON.stringify({ d: privateKeys[0]!.toString('base64url') })).toString('base64url')}`,
    );
    expect(sourcesWith(spellingsOf(privateKeys[0]!), [['a planted token', planted]])).toEqual(['a planted token']);
  });

  it('holds a private key or the passphrase', () => {
    expect(sourcesWith([...privateKeys.flatMap(spellingsOf), PASSPHRASE])).toEqual([]);
  });

  it('holds an access token', () => {
    // The commands' tokens were not seen on their way, so they are known by their claim.
    const [sample] = accessTokens;
    expect(sourcesWith(['"scp"'], [['a token', Buffer.from(sample!)]])).toEqual(['a token']);
    expect(sourcesWith([...[...accessTokens].map((token) => token.split('.')[2]!), '"scp"'])).toEqual([]);
  });
});
