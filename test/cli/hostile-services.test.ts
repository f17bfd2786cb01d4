import { writeFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { deferringIssuer } from '../issuance/support/deferring-issuer';
import { BASE, EbsiWallet, ONBOARDING, PRE_AUTHORISED, TO_ATTEST } from '../issuance/support/ebsi-wallet';
import { expectPlain, HOSTILE, MARK } from '../support/hostile-text';
import { stubServer } from '../support/stub-server';
import { Workspace } from '../support/workspace';

const workspace = new Workspace();
let gateway: string;

beforeAll(async () => {
  await workspace.ok('case', 'allow', 'ministry', '--as', 'support-office');
  gateway = (await workspace.serve(['serve', '--as', 'root', '--port', '0'])).url;
});

/** Runs a command that changes nothing, for people and for scripts. */
async function shows(...args: string[]) {
  const [text, json] = [await workspace.run(args), await workspace.run([...args, '--json'])];
  expect(text.stderr).not.toContain('INTERNAL');
  json.records();
  expectPlain(text.stdout + text.stderr + json.stdout + json.stderr, args.slice(0, 2).join(' '));
  return text;
}

async function signs(...args: string[]) {
  const { status, stdout, stderr } = await workspace.run([...args, '--yes']);
  expectPlain(stdout + stderr, args.slice(0, 2).join(' '));
  return status;
}

it('a terminal obeys nothing that an applicant wrote, and a flood is declined at once', async () => {
  const wallet = await EbsiWallet.service(gateway);
  const detail = (types: string[]) => ({ type: 'openid_credential', format: 'jwt_vc', types: [...BASE, ...types] });
  const types = Array.from({ length: 18 }, (_, index) => HOSTILE + index);
  for (let count = 0; count < 2; count++) {
    await wallet.ask(ONBOARDING, {
      client_metadata: { jwks_uri: `${wallet.home}/jwks`, client_name: HOSTILE },
      authorization_details: [detail(ONBOARDING), { ...detail(TO_ATTEST), accreditedFor: [{ types }] }],
    });
  }
  const ids: string[] = (await workspace.ok('requests')).map(({ id }) => id);
  expect((await shows('requests')).stdout.length).toBeLessThan(600);
  await shows('requests', 'show', ids[0]!);
  expect((await shows('requests', 'approve', ids[0]!)).status).not.toBe(0);

  await workspace.ok('requests', 'decline', ids[0]!, '--reason', HOSTILE);
  expect((await workspace.run(['requests', 'decline', ...ids])).status).toBe(1);
  expect(await workspace.ok('requests')).toEqual([]);
  await shows('requests', 'show', ids[0]!);
});

it('a terminal obeys nothing that an issuer wrote', async () => {
  const credentials = [{ format: 'jwt_vc', types: [...BASE, HOSTILE] }];
  let deferred = { error: HOSTILE, error_description: HOSTILE };
  const { url }: { url: string } = await stubServer(({ url: path }) => {
    if (path === '/deferred') return { status: 400, body: deferred };
    return { body: deferringIssuer(url, HOSTILE, credentials) };
  });
  await shows('obtain', url, '--as', 'student', '--type', 'Diploma');
  const grants = { [PRE_AUTHORISED]: { 'pre-authorized_code': HOSTILE } };
  writeFileSync(workspace.path('offer.json'), JSON.stringify({ credential_issuer: url, credentials, grants }));
  expect(await signs('obtain', 'offer.json', '--as', 'student', '--wait', '1s')).toBe(3);
  await shows('obtain', 'list');

  deferred = { ...deferred, error: 'credential_request_denied' };
  const [{ id }] = await workspace.ok('obtain', 'list');
  expect((await shows('obtain', 'resume', id)).status).toBe(1);
  await shows('offer', '--as', 'university', '--type', 'Diploma', '--set', `degree=${MARK}\u202e`);
});

it("a terminal obeys nothing in timestamps, records, case files or files' names", async () => {
  const [as, id] = [['--as', 'ministry'], 'cd'.repeat(32)];
  writeFileSync(workspace.path(HOSTILE), 'Minutes');
  for (const args of [
    ['timestamp', 'add', HOSTILE, '--note', HOSTILE],
    ['timestamp', 'record', 'create', HOSTILE, '--title', HOSTILE, '--note', HOSTILE],
    ['case', 'open', '--id', id, '--title', HOSTILE, '--text', HOSTILE],
    ['case', 'event', id, '--title', HOSTILE, '--text', HOSTILE, '--origin', HOSTILE, '--file', HOSTILE],
    ['case', 'event', id, '--metadata', HOSTILE, '--reference', HOSTILE],
  ])
    expect(await signs(...args, ...as)).toBe(0);
  await shows('timestamp', 'check', HOSTILE, `${HOSTILE}.absent`);
  await shows('timestamp', 'list');
  await shows('timestamp', 'record', 'list');
  await shows('timestamp', 'record', 'show', HOSTILE);
  await shows('case', 'list');
  await shows('case', 'show', id);
  await shows('case', 'grant', id, 'university', ...as);
});
