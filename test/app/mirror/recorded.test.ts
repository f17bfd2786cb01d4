import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { exportSnapshot } from '@app/audit/snapshots/export-snapshot';
import { ebsiReader } from '@app/mirror/clients';
import { openEvidence } from '@app/mirror/evidence/open-evidence';
import { openSnapshot } from '@app/mirror/snapshots/open-snapshot';
import { openVerifier } from '@app/verify/open-verifier';
import { unwatchedTask } from '@app/workspace/context';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../support/context';
import { findingsOf, snapshotText } from '../../support/registry';
import { samplesFolder } from '../../support/samples';
import { stubServer } from '../../support/stub-server';
import { Workspace } from '../../support/workspace';

const FOLDER = path.join(samplesFolder, '../recorded');
const isAbsent = !existsSync(FOLDER);
if (isAbsent) console.warn('Skipping the tests on recorded replies: ../shared/recorded is absent.');

const ROOT = 'did:ebsi:zmaEptEHQRAmkJnFV6ki3io';
const ATTRIBUTE = '0dc6a11138b6f6df1127006fdd4c2122f2b7f64afada725ae2942ae76faef262';
const RECORDED_AT = Date.parse('2026-10-16T16:10:00Z');
const read = (file: string) => readFileSync(path.join(FOLDER, file), 'utf8');

/** Serves what one node answered, and no other route. Only the first of its 244 issuers was recorded. */
async function replay(node: string, issuers = { total: 1 }) {
  const files = JSON.parse(read('index.json')).files.filter(({ file }: any) => file.startsWith(`core-v1/${node}/`));
  const { url } = await stubServer((request) => {
    const recorded = files.find(({ path }: any) => path === request.url.split('?')[0]);
    if (request.url.includes('page[after]=2')) return { body: { items: [], pageSize: 1, ...issuers } };
    if (recorded) return { body: read(recorded.file).replace('"total":244', `"total":${issuers.total}`) };
    if (request.url.includes('/identifiers/'))
      return { status: 404, body: read('core-v1/errors/pilot-grnet_404_identifier-not-found.json') };
    return undefined;
  });
  const workspace = new Workspace();
  const started = Date.now();
  const now = () => new Date(RECORDED_AT + Date.now() - started);
  const token = JSON.parse(read(`core-v1/${node}/attribute_0dc6a111.json`)).attribute.body;
  return { workspace, token, now, context: await contextOf(workspace, { network: url, now }) };
}

describe.skipIf(isAbsent).each(['preprod-grnet', 'preprod-incm'])('the replies of %s', (node) => {
  it('give a root that stands, online, offline and from a snapshot, with no critical finding', async () => {
    const { workspace, context, token, now } = await replay(node);
    const judge = async (options: object) => {
      const verifier = await openVerifier(context, options);
      const reports = [
        await verifier.chainOf(ROOT, ATTRIBUTE, { now: now() }),
        await verifier.verify(token, { now: now() }),
      ];
      for (const { verdict, checks } of reports) expect(verdict, JSON.stringify(checks)).toBe('valid');
    };
    await judge({});

    const { counts } = await call(context, 'registry.sync', {});
    expect(counts).toMatchObject({ issuers: 1, attributes: 1, revisions: 2, didDocuments: 1 });
    await judge({ offline: true });
    const file = workspace.path('preprod.gz');
    await exportSnapshot(context, { file }, unwatchedTask());
    expect(snapshotText(file)).toContain(`"parentAttributeId":"${'0'.repeat(64)}"`);
    const { id: snapshot } = await openSnapshot(context, file);
    await judge({ snapshot });

    for (const view of [{}, { snapshot }]) {
      // No list of proxies was recorded.
      expect(await findingsOf(context, view)).toMatchObject([
        { rule: 'not-checked', message: expect.stringContaining('proxies') },
      ]);
    }
    expect(await ebsiReader(context).didDocument('did:ebsi:zZeKyEJfUTGwajhNyNX928z')).toBeUndefined();
  });
});

it.skipIf(isAbsent)('takes no issuer for absent while the list names fewer than it counts', async () => {
  const issuers = { total: 2 };
  const { context } = await replay('preprod-grnet', issuers);
  const stateOfStranger = async () =>
    (await (await openEvidence(context, { offline: true })).attribute('did:ebsi:zZeKyEJfUTGwajhNyNX928z', ATTRIBUTE))
      .state;
  const { counts, gaps } = await call(context, 'registry.sync', {});
  expect(gaps).toContainEqual(expect.stringMatching(/list of issuers.*fewer entries/));
  expect([counts.issuers, await stateOfStranger()]).toEqual([1, 'unavailable']);

  issuers.total = 1;
  await call(context, 'registry.sync', {});
  expect(await stateOfStranger()).toBe('absent');
});
