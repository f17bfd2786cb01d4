import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import path from 'node:path';
import type { Page } from '@playwright/test';
import { samplesAreAbsent, samplesFolder } from '../support/samples';
import { startSandbox } from '../support/sandbox';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';
import { seenTogether } from './support/seen-together';

const AUDIENCE = 'https://employer.example';

const CLAIMS = ['givenName=Test', 'familyName=Holder', 'degree=Master of Science'].flatMap((set) => ['--set', set]);

let workspace: Workspace;
let diploma: string;
let presentation: string;

const read = (name: string) => readFileSync(workspace.path(name), 'utf8').trim();
const verdictOf = (page: Page) => page.getByRole('region', { name: 'Verdict' });
const paste = (page: Page, text: string) => page.getByLabel('Credential or presentation').fill(text);
const expectVerdict = (page: Page, word: string) => expect(verdictOf(page).getByRole('heading')).toHaveText(word);
const firstCheck = (page: Page) => page.getByRole('list', { name: 'Checks' }).getByRole('listitem').first();

/** Keeps the signature, which then no longer fits. */
function altered(token: string, change: (payload: any, header: any) => void): string {
  const [header, payload] = token.split('.', 2).map((part) => JSON.parse(Buffer.from(part, 'base64url').toString()));
  change(payload, header);
  const encoded = [header, payload].map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'));
  return [...encoded, token.split('.')[2]].join('.');
}

test.beforeAll(async () => {
  workspace = new Workspace();
  await workspace.ok('sandbox', '--generation', 'core', '--detach');
  await workspace.ok(
    'issue',
    '--as',
    'university',
    '--to',
    'student',
    '--type',
    'Diploma',
    '--out',
    'diploma.jwt',
    ...CLAIMS,
  );
  await workspace.ok('present', 'diploma.jwt', '--as', 'student', '--audience', AUDIENCE, '--out', 'vp.jwt');
  [diploma, presentation] = [read('diploma.jwt'), read('vp.jwt')];
});

test('a mailed presentation is verified as it is pasted, and a failure points at its field', async ({ app, page }) => {
  await app.open(workspace, '/verify');
  await paste(page, presentation.replace(/.{1,72}/g, '> $&\r\n'));
  await expectVerdict(page, 'Valid');
  await expect(page.getByRole('list', { name: 'Trust chain' }).getByRole('listitem')).toHaveText([
    /university/,
    /ministry/,
    /root/,
  ]);
  await expect(page.getByRole('definition').filter({ hasText: 'Master of Science' })).toBeVisible();
  await app.screenshot('verify-valid');

  await page.getByLabel('Expected audience').fill('https://other.example');
  await expectVerdict(page, 'Invalid');
  await expect(firstCheck(page)).toContainText('AUDIENCE_MISMATCH');
  await firstCheck(page).getByRole('button', { name: 'aud' }).click();
  await expect(page.locator(':focus')).toContainText(AUDIENCE);

  await paste(page, presentation.slice(0, 400));
  await expect(page.getByRole('main')).toContainText(/cut off|incomplete/i);
  await expect(page.getByRole('heading', { name: 'Valid', exact: true })).toBeHidden();
  await app.screenshot('verify-cut-off');
});

test('a forged token stays text, and the verdict of the last one does not linger', async ({ app, page }) => {
  await app.open(workspace, '/verify');
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([JSON.stringify({ vp_token: text })], 'ticket.json'));
    return transfer;
  }, presentation);
  await page.getByLabel('Credential or presentation').dispatchEvent('drop', { dataTransfer });
  await expectVerdict(page, 'Valid');

  await paste(
    page,
    altered(diploma, ({ vc }) => vc.type.push('<img src=x onerror=alert(1)>\u202E')),
  );
  expect(await page.getByRole('heading', { name: 'Valid', exact: true }).count()).toBe(0);
  await expectVerdict(page, 'Invalid');
  await expect(verdictOf(page)).toContainText('Badly signed');
  await expect(page.getByRole('group', { name: 'Decoded token' })).toContainText(
    '<img src=x onerror=alert(1)><U+202E>',
  );
  await expect(page.locator('main img')).toHaveCount(0);
});

test('an outside host is named and not contacted, and consent ends with the token', async ({ app, page }) => {
  let connections = 0;
  const server = createServer((socket) => (connections++, socket.destroy())).listen(0, '127.0.0.1');
  workspace.cleanups.push(() => server.close());
  await once(server, 'listening');
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const citing = (list: string) =>
    altered(diploma, ({ vc }) => {
      const statusListCredential = `https://${host}/${list}`;
      vc.credentialStatus = {
        ...[vc.credentialStatus].flat()[0],
        id: `${statusListCredential}#1`,
        statusListCredential,
      };
    });
  const allow = page.getByRole('button', { name: 'Allow and verify again' });
  await app.open(workspace, '/verify');

  await paste(page, citing('first'));
  await expect(page.getByText(host, { exact: true })).toBeVisible();
  await app.screenshot('verify-consent');
  expect(connections).toBe(0);
  await allow.click();
  await expect(page.getByRole('list', { name: 'Checks' })).toContainText('STATUS_UNAVAILABLE');
  await expect(allow).toBeHidden();

  await paste(page, citing('second'));
  await expect(allow).toBeVisible();
});

test('a registry that does not answer leaves the verdict undetermined, until the mirror is asked', async ({
  app,
  page,
}) => {
  const sandbox = await startSandbox(workspace);
  await app.open(workspace, '/verify');
  await paste(page, diploma);
  await expectVerdict(page, 'Valid');
  try {
    await sandbox.faults({ requests: [{ answer: 503, match: '/issuers/' }] });
    await page.getByRole('button', { name: 'Verify again' }).click();
    await expectVerdict(page, 'Undetermined');
    await app.screenshot('verify-undetermined');
    await page.getByLabel('Use the mirror only').check();
    await expectVerdict(page, 'Valid');
    await expect(verdictOf(page)).toContainText('The mirror, read');
  } finally {
    await sandbox.faults();
  }
});

test('several pasted tokens are listed, and very many are offered as a batch', async ({ app, page }) => {
  await app.open(workspace, '/verify');
  await paste(page, [diploma, altered(diploma, ({ vc }) => (vc.credentialSubject.grade = 'A'))].join('\n'));
  await expectVerdict(page, 'Valid');
  await page
    .getByRole('grid', { name: 'Tokens' })
    .getByRole('row', { name: /line 2/ })
    .click();
  await expectVerdict(page, 'Invalid');

  await paste(page, `${diploma}\n`.repeat(120));
  await page.getByRole('button', { name: 'Verify as a batch' }).click();
  await expect(page.getByRole('radio', { name: 'Valid 120' })).toBeVisible();
});

test('every public sample gets a verdict that fits the window', async ({ app, page }) => {
  test.skip(samplesAreAbsent, 'The public samples are absent.');
  const samples: { file: string }[] = JSON.parse(readFileSync(path.join(samplesFolder, 'index.json'), 'utf8'));
  await app.open(workspace, '/verify');
  await page.getByLabel('Use the mirror only').check();
  for (const { file } of samples.filter(({ file }) => !file.startsWith('registry/'))) {
    await paste(page, readFileSync(path.join(samplesFolder, file), 'utf8'));
    await expect(verdictOf(page), file).toBeVisible();
    await app.settled();
    expect(await page.getByRole('main').evaluate((main) => main.scrollWidth - main.clientWidth), file).toBe(0);
  }
});

test('the examples include one that passes and one that fails', async ({ app, page }) => {
  await app.open(workspace, '/verify');
  const examples = page.getByRole('main').getByRole('listitem').getByRole('button');
  await expect(examples.first()).toBeVisible();
  const verdicts = new Set<string>();
  for (const example of await examples.all()) {
    await example.click();
    await expect(verdictOf(page)).toBeVisible();
    verdicts.add(await verdictOf(page).getByRole('heading').innerText());
    await page.getByRole('button', { name: 'Clear' }).click();
  }
  expect([...verdicts]).toEqual(expect.arrayContaining(['Valid', 'Invalid']));
  await expect(page.getByLabel('Expected audience')).toHaveValue('');
});

test('a folder is verified as a batch, filtered and exported', async ({ app, page }) => {
  const folder = workspace.path('inbox');
  mkdirSync(folder);
  writeFileSync(path.join(folder, 'many.txt'), `${presentation}\n`.repeat(250));
  writeFileSync(
    path.join(folder, 'forged.jwt'),
    altered(diploma, ({ vc }) => (vc.credentialSubject.grade = 'A')),
  );
  writeFileSync(path.join(folder, 'empty.txt'), '');
  await app.open(workspace, '/verify');
  await app.chooseFiles('Open a folder', folder);

  await expect(page.getByRole('radio', { name: 'Valid 250' })).toBeVisible();
  await expect(page.getByText('1 file gave no token')).toBeVisible();
  const inRowAndReport = await seenTogether(page, '[role=row][aria-selected=true] .badge', '[aria-label=Verdict] h2');
  await page
    .getByRole('row', { name: /many\.txt/ })
    .first()
    .click();
  await expectVerdict(page, 'Valid');
  await page.getByRole('row', { name: /forged\.jwt/ }).click();
  await expectVerdict(page, 'Invalid');
  expect(await inRowAndReport()).toEqual(['Valid | Valid', 'Invalid | Invalid']);
  await page.getByLabel('Filter the results').fill('university valid');
  await expect(page.getByText('250 results', { exact: true })).toBeVisible();
  await expect(verdictOf(page)).toBeHidden();
  await page.getByLabel('Filter the results').fill('');
  await app.screenshot('verify-batch');
  await page.getByRole('radio', { name: 'Invalid 1' }).check();
  await page.getByRole('row', { name: /forged\.jwt/ }).click();
  await expectVerdict(page, 'Invalid');
  await expect(verdictOf(page)).toBeInViewport();
  await app.screenshot('verify-batch-row');
  await app.expectAccessible('a batch');
  await app.expectFits('a batch');

  const verifiedAt = () =>
    page
      .getByText(/^Verified /)
      .locator('time')
      .getAttribute('datetime');
  const first = await verifiedAt();
  await app.goTo('Overview');
  await app.goTo('Verify');
  await expect(page.getByRole('radio', { name: 'Invalid 1' })).toBeChecked();
  expect(await verifiedAt(), 'it is not run again').toBe(first);

  const rows = (await app.download('Export as CSV')).text().trim().split('\n');
  expect(rows).toHaveLength(2);
  expect(rows[1]).toContain('SIGNATURE_INVALID');
});

test('on Core and by keyboard, support learns why a diploma fails, sees that it once held, and copies a reply', async ({
  app,
  page,
  context,
}) => {
  await workspace.ok('verify', 'vp.jwt');
  await workspace.ok('revoke', 'ministry', '--as', 'root');
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await app.open(workspace, '/verify');
  await page.evaluate((text) => navigator.clipboard.writeText(text), `Is this genuine?\n\n${presentation}`);
  await app.tabTo(page.getByLabel('Credential or presentation'));
  await page.keyboard.press('Control+v');

  await expectVerdict(page, 'Invalid');
  await expect(verdictOf(page)).toContainText(
    /of ministry, above the issuer, was revoked by root\..*Well signed.*Issuer not trusted/,
  );
  await expect(firstCheck(page)).toContainText('ACCREDITATION_REVOKED');
  await app.screenshot('verify-revoked');

  await app.press('Compare');
  const moments = page.getByRole('list', { name: 'When issued, and now' }).getByRole('listitem');
  await expect(moments).toHaveText([/When issued.*Valid/, /Now.*Invalid/]);
  await app.screenshot('verify-then-and-now');
  await app.expectAccessible('a report');
  await app.expectFits('a report');

  await app.press('Write a reply');
  await app.screenshot('verify-reply');
  await app.press('Copy the reply');
  const copied = () => page.evaluate(() => navigator.clipboard.readText());
  await expect.poll(copied).toContain('ACCREDITATION_REVOKED');
  expect(await copied()).not.toMatch(/did:|student|university/);
});
