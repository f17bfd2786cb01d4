import { once } from 'node:events';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { SCHEMA_IDS } from '@trust/schemas/ids';
import { ADMIN_TOKEN, clientOf, serviceOf } from '../gateway/support/client';
import { credentialOf, newParty, presentationOf, sdJwtOf } from '../gateway/support/tokens';
import { deferringIssuer } from '../issuance/support/deferring-issuer';
import { BASE, EbsiWallet, PRE_AUTHORISED } from '../issuance/support/ebsi-wallet';
import { inDays, Organisation, startSandbox, type Accredited, type TestSandbox } from '../support/sandbox';
import { resigned } from '../support/signers';
import { Workspace } from '../support/workspace';
import { expect, test, type ConsolePage } from './support';
import { expectOnlyText, hostile, revealed } from './support/stranger';

const MOST_ROWS = 8;

let workspace: Workspace;
let sandbox: TestSandbox;
let stranger: Accredited;

/** A TAO whose name, type, jurisdiction, key, service and proxy are hostile, with an issuer below, and such a schema. */
async function plantStranger() {
  const root = await sandbox.accredit(sandbox.supportOffice, { role: 'RootTAO' });
  const grants = [{ schemaId: SCHEMA_IDS.diploma, types: [hostile('type')], jurisdictions: [hostile('place')] }];
  const plain = await sandbox.accredit(root, { role: 'TAO', grants, expiresAt: inDays(5) });
  const { did, organisation, revision } = plain;
  const body = await resigned(root.organisation, revision.body, ({ vc }) => {
    vc.credentialSubject.legalName = hostile('name');
  });
  const service = [
    { id: `${did}#${hostile('service')}`, type: hostile('kind'), serviceEndpoint: 'javascript:alert(1)' },
  ];
  const { keys } = organisation.document;
  const proxy = { prefix: `${sandbox.baseUrl}/${hostile('proxy')}`, headers: { [hostile('header')]: 'x' } };
  const properties = { [hostile('claim')]: { type: 'string', title: hostile('label'), description: hostile('hint') } };
  const schema = {
    title: hostile('schema'),
    description: hostile('description'),
    properties: { credentialSubject: { properties } },
  };
  await sandbox.plant({
    dids: [{ did, keys: [...keys, { ...keys[1]!, id: hostile('key') }], baseDocument: JSON.stringify({ service }) }],
    revisions: [{ ...revision, body }],
    proxies: [{ did, data: JSON.stringify({ ...proxy, testSuffix: `/${hostile('suffix')}` }) }],
    schemas: [{ id: `0x${'ab'.repeat(32)}`, text: JSON.stringify(schema) }],
  });
  await sandbox.accredit(plain, { grants: [{ ...grants[0]!, types: [hostile('excess')] }] });
  return plain;
}

/** Opens each tab of the screen and each of its first rows. What was shown must include these fields. */
async function inspect(app: ConsolePage, ...fields: string[]) {
  const main = app.page.getByRole('main');
  let shown = '';
  async function look() {
    await app.settled();
    await expectOnlyText(app.page, app.page.url());
    shown += await app.page.locator('body').textContent();
  }
  async function lookAtRows() {
    await look();
    const rows = main.locator('[role=row][aria-selected]');
    for (let row = 0; row < Math.min(await rows.count(), MOST_ROWS); row++) {
      await rows.nth(row).dispatchEvent('click');
      await look();
    }
  }
  // A pane that is slow to arrive is seen in the next round. A JSON string spells the escape in its own way.
  await expect
    .soft(async () => {
      await lookAtRows();
      for (const tab of await main.getByRole('tab').all()) {
        await tab.click();
        await lookAtRows();
      }
      expect(
        fields.filter((field) => !shown.replaceAll('\\u001b', '<U+001B>').includes(revealed(field))),
        app.page.url(),
      ).toEqual([]);
    })
    .toPass({ timeout: 90_000 });
  await app.screenshot(`stranger-${fields.join('-')}`);
}

test.beforeAll(async () => {
  workspace = new Workspace();
  await workspace.ok('sync');
  sandbox = await startSandbox(workspace);
  stranger = await plantStranger();
  await workspace.ok('sync');
});

test('what strangers wrote in the registries stays text', async ({ app, page }) => {
  await app.open(workspace);
  await inspect(app, 'name');
  await app.goTo('Organisations');
  await inspect(app, 'type', 'name');
  await app.visit(`/organisations/${stranger.did}`);
  await inspect(app, 'place', 'name', 'type', 'proxy');
  await app.goTo('Audit');
  await inspect(app, 'excess');
  await app.goTo('Schemas');
  await inspect(app, 'schema', 'description', 'claim');

  await app.actAs('support-office');
  await app.visit(`/organisations/${stranger.did}/revoke`);
  await inspect(app, 'name');
  await page.getByLabel('Reason').fill('Its name');
  await page.getByRole('button', { name: /^Review/ }).click();
  await expect(app.review).toContainText(stranger.did);
  await expectOnlyText(page, 'the review');
  await page.keyboard.press('Escape');

  await page.keyboard.press('Control+k');
  await page.keyboard.insertText('onerror');
  await expect(page.getByRole('option', { name: revealed('name') })).toBeVisible();
  await expectOnlyText(page, 'the palette');
});

test('what strangers put in tokens, cards, invitations and snapshots stays text', async ({ app, page }) => {
  const [issuer, holder] = [newParty(), newParty()];
  const credential = await credentialOf(
    issuer,
    { id: hostile('subject'), [hostile('member')]: hostile('value') },
    { type: hostile('type'), vc: { credentialStatus: { type: hostile('status') }, expirationDate: hostile('date') } },
  );
  const tokens = [
    await presentationOf(holder, credential, { aud: hostile('audience'), nonce: hostile('nonce') }),
    await sdJwtOf(issuer, holder, { [hostile('disclosure')]: 1 }, hostile('vct')),
    await credentialOf({ ...issuer, did: hostile('issuer'), kid: hostile('kid') }, {}),
  ];
  await app.open(workspace, '/verify');
  for (const [index, field] of ['value', 'disclosure', 'issuer'].entries()) {
    await page.getByLabel('Credential or presentation').fill(tokens[index]!);
    await expect(page.getByRole('region', { name: 'Verdict' })).toBeVisible();
    await inspect(app, field);
  }
  writeFileSync(workspace.path(hostile('batch')), tokens.join('\n'));
  writeFileSync(workspace.path(hostile('empty')), '');
  await app.chooseFiles('Open files', [workspace.path(hostile('batch')), workspace.path(hostile('empty'))]);
  await inspect(app, 'batch', 'empty');

  const rename = (file: string, field: string) => {
    const renamed = JSON.parse(readFileSync(workspace.path(file), 'utf8'), (key, value) =>
      /name$/i.test(key) ? hostile(field) : value,
    );
    writeFileSync(workspace.path(file), JSON.stringify(renamed));
    return workspace.path(file);
  };
  const [{ did }] = await workspace.ok('identity', 'create', 'college');
  await workspace.ok('identity', 'export', 'college', '--out', 'card.json');
  await app.actAs('ministry');
  await app.goTo('Accredit');
  await app.chooseFiles('Open a card', rename('card.json', 'card'));
  await expect(page.getByText('Fingerprint')).toBeVisible();
  await expectOnlyText(page, 'a card');
  await page.getByRole('button', { name: 'Review the accreditation' }).click();
  await expect(app.review).toContainText(did);
  await expectOnlyText(page, 'the review of a card');
  await page.keyboard.press('Escape');

  const invited = await sandbox.accredit(stranger, {
    organisation: Object.assign(new Organisation('college'), { did }),
    grants: [{ schemaId: SCHEMA_IDS.diploma, types: [hostile('offer')], jurisdictions: [hostile('place')] }],
    filed: ({ body }) => (writeFileSync(workspace.path('offer.jwt'), body), { body: '' }),
  });
  await app.goTo('Accept');
  await app.chooseFiles('Open an invitation', workspace.path('offer.jwt'));
  await expect(page.getByRole('main')).toContainText(invited.did);
  await inspect(app, 'offer');

  await workspace.ok('snapshot', 'export', 'plain.gz', '--as', 'root');
  copyFileSync(workspace.path('plain.gz'), workspace.path(hostile('snapshot')));
  await app.goTo('Snapshots');
  await app.chooseFiles('Open a snapshot', workspace.path(hostile('snapshot')));
  await expect(page.getByRole('region', { name: 'Snapshot' })).toBeVisible();
  await inspect(app, 'snapshot');
  await page.getByRole('button', { name: 'Close the snapshot' }).click();
});

test('what strangers put in case files, timestamps and logins stays text', async ({ app, page }) => {
  const id = 'cd'.repeat(32);
  await workspace.ok('case', 'allow', 'ministry', '--as', 'support-office');
  await workspace.ok('case', 'open', '--as', 'ministry', '--id', id, '--metadata', hostile('case'));
  await workspace.ok('case', 'event', id, '--as', 'ministry', '--metadata', hostile('event'));
  await workspace.ok('timestamp', 'add', 'ef'.repeat(32), '--as', 'ministry', '--note', hostile('note'));
  const file = workspace.path(hostile('file'));
  writeFileSync(file, 'Minutes');
  const words = ['--as', 'ministry', '--title', hostile('title')];
  await workspace.ok('case', 'event', id, ...words, '--text', 'W'.repeat(3000), '--origin', hostile('origin'));
  await workspace.ok('timestamp', 'record', 'create', file, ...words, '--note', hostile('version'));
  await app.open(workspace, '/audit/cases');
  await inspect(app, 'case', 'event', 'title', 'origin');
  await app.goTo('Timestamps');
  await inspect(app, 'note', 'file');
  await app.goTo('Records');
  await inspect(app, 'title', 'version');
  await app.goTo('Activity');
  await inspect(app);

  const server = await new Workspace().serve(['serve', '--port', '0'], { TRUSTDESK_ADMIN_TOKEN: ADMIN_TOKEN });
  const gateway = clientOf(server.url);
  const holder = newParty();
  await gateway.admin(
    'POST',
    '/service',
    serviceOf('shop', { type: hostile('asked') }, {}, { keepPresentationsFor: 3600 }),
  );
  await gateway.admin('POST', '/issuer', {
    did: 'did:web:issuer.test',
    credentials: [
      { credentialsType: hostile('listed'), claims: [{ name: hostile('claim'), allowedValues: [hostile('value')] }] },
    ],
  });
  const forged = await credentialOf({ ...newParty(), did: hostile('issuer') }, {}, { type: hostile('login') });
  await gateway.grant('shop', await presentationOf(holder, forged, { aud: gateway.url }));
  await app.goTo('Gateway');
  await page.getByRole('button', { name: 'Connect to a server' }).click();
  await page.getByLabel('Address', { exact: true }).fill(server.url);
  await page.getByLabel('Admin token').fill(ADMIN_TOKEN);
  await page.getByRole('button', { name: 'Connect', exact: true }).click();
  await expect(page.getByRole('button', { name: 'Disconnect' })).toBeVisible();
  await inspect(app, 'asked');
  await app.goTo('Issuers list');
  await inspect(app, 'listed', 'claim', 'value');
  await app.goTo('Logins');
  await page.getByRole('row', { name: /Refused/ }).click();
  await inspect(app);
  await page.getByRole('button', { name: 'Open in Verify' }).click();
  await inspect(app, 'login');
});

test('what applicants and issuers say stays text', async ({ app, page }) => {
  const own = new Workspace();
  const wallet = new EbsiWallet((await own.serve(['serve', '--as', 'university', '--port', '0'])).url);
  const client_id = hostile('wallet');
  const { code } = await wallet.authorise([], {
    client_id,
    client_metadata: { client_name: hostile('client') },
    authorization_details: [{ type: 'openid_credential', credential_configuration_id: 'Diploma' }],
  });
  await wallet.request(await wallet.exchange(code, { client_id }), ['Diploma'], { claims: { iss: client_id } });
  await app.open(own, '/inbox/requests');
  await page.getByRole('row', { name: /Diploma/ }).click();
  await expect(page.getByText('Only its own word')).toBeVisible();
  await app.screenshot('requests-unproved-wallet');
  await inspect(app, 'wallet', 'client');

  const credentials = [{ format: 'jwt_vc', types: [...BASE, hostile('kind'), 'W'.repeat(200)] }];
  const issuer = createServer((request, response) => {
    const granted = deferringIssuer(url, hostile('issuer'), credentials);
    response.end(JSON.stringify(request.url === '/deferred' ? { error: hostile('error') } : granted));
  });
  await once(issuer.listen(0, '127.0.0.1').unref(), 'listening');
  const url = `http://127.0.0.1:${(issuer.address() as AddressInfo).port}`;
  const grants = { [PRE_AUTHORISED]: { 'pre-authorized_code': 'code' } };
  const offer = encodeURIComponent(JSON.stringify({ credential_issuer: url, credentials, grants }));
  await app.goTo('Held credentials');
  for (const link of [url, `openid-credential-offer://?credential_offer=${offer}`]) {
    if (link !== url) await page.getByRole('button', { name: 'Cancel' }).click();
    await page.getByRole('button', { name: 'Obtain', exact: true }).click();
    await page.getByLabel('Offer or issuer’s address').fill(link);
    await page.getByRole('button', { name: 'Look it up' }).click();
    await inspect(app, 'issuer', 'kind');
  }
  await page.getByLabel('Apply as').selectOption('student');
  await page.getByRole('button', { name: 'Review and ask' }).click();
  await expect(app.review).toContainText(revealed('kind'));
  await expectOnlyText(page, 'the review of an offer');
  await app.approve();
  await inspect(app, 'kind', 'error');
  await app.goTo('Overview');
  await inspect(app, 'kind');
  issuer.close();
});
