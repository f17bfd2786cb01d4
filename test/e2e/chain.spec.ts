import type { Page } from '@playwright/test';
import { inDays, startSandbox, type Accredited, type TestSandbox } from '../support/sandbox';
import { Workspace } from '../support/workspace';
import { expect, test, type ConsolePage } from './support';
import { secondBetween } from './support/moments';
import { seenTogether } from './support/seen-together';

const HOSTILE_NAME = '<img src=x onerror=alert(1)>\u202Egpj';

let sandbox: TestSandbox;
let chain: { root: Accredited; tao: Accredited; issuer: Accredited };

test.beforeAll(async () => {
  sandbox = await startSandbox();
  chain = await sandbox.chain();
  await sandbox.statusList(chain.issuer.organisation);
});

/** A workspace of its own, with no identity, that has joined the sandbox and synced. Only the test syncs it again. */
async function join(app: ConsolePage, address: string, { baseUrl } = sandbox) {
  const workspace = new Workspace({ TRUSTDESK_WATCH_SECONDS: '0' });
  const [synced] = await workspace.ok('sync', '--network', baseUrl);
  await app.open(workspace, address, ['--network', baseUrl]);
  return synced.counts;
}

async function sync(page: Page) {
  await page
    .getByRole('banner')
    .getByRole('button', { name: /Sync now/ })
    .click();
  await expect(page.getByText(/^Synced \d.* issuers?, with/)).toBeVisible();
}

const rowOf = (page: Page, { did }: { did: string }) =>
  page.getByRole('row').filter({ has: page.locator('[role=gridcell]:first-child', { hasText: did.slice(-6) }) });

test('the tree is walked by keyboard, and leads to an organisation that can be named', async ({ app, page }) => {
  await join(app, '/organisations');
  await expect(rowOf(page, chain.issuer)).toHaveAttribute('aria-level', '3');

  await rowOf(page, chain.tao).click();
  const details = page.getByRole('complementary', { name: 'Selected accreditation' });
  await expect(details.getByRole('group').getByRole('button')).toHaveCount(3);
  await app.screenshot('chain-selected');
  await app.expectAccessible('the tree with a selection');
  await app.expectFits('the tree with a selection');

  await details
    .getByRole('group')
    .getByRole('button', { name: /RootTAO$/ })
    .click();
  await expect(rowOf(page, chain.root)).toHaveAttribute('aria-selected', 'true');
  await expect(page.getByRole('treegrid')).toBeFocused();
  await rowOf(page, chain.tao).click();
  await expect(rowOf(page, chain.tao)).toHaveAttribute('aria-selected', 'true');

  await page.getByRole('treegrid').press('ArrowLeft');
  await expect(rowOf(page, chain.issuer)).toBeHidden();
  await page.keyboard.press('ArrowRight');
  await page.keyboard.press('ArrowDown');
  await expect(rowOf(page, chain.issuer)).toHaveAttribute('aria-selected', 'true');
  await page.keyboard.press('Enter');

  await expect(page.getByRole('list', { name: 'Path to the root' }).getByRole('listitem')).toHaveCount(2);
  await expect(page.getByRole('table', { name: 'Scope' })).toContainText('Diploma');
  await page.getByRole('button', { name: 'Name and note' }).click();
  await page.getByRole('dialog').getByLabel('Name').fill(HOSTILE_NAME);
  await page.getByRole('dialog').getByLabel('Note').fill('Ask for the registrar');
  await page.getByRole('button', { name: 'Save' }).click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('<img src=x onerror=alert(1)><U+202E>gpj');
  for (const [tab, shows] of [
    ['Keys', 'secp256k1'],
    ['Proxies', 'Test list'],
    ['History', /Accredited as TI/],
    ['Accreditations', 'Trusted Issuer'],
  ] as const) {
    await page.getByRole('tab', { name: tab }).click();
    await expect(page.getByRole('tabpanel')).toContainText(shows);
    await app.screenshot(`organisation-${tab.toLowerCase()}`);
    await app.expectAccessible(tab);
    await app.expectFits(tab);
  }

  await app.goTo('Overview');
  await page.keyboard.press('Control+k');
  await page.keyboard.type('registrar');
  await page.getByRole('option', { name: /onerror/ }).click();
  await expect(page.getByText('Ask for the registrar')).toBeVisible();
});

test('an organisation that registered since the last sync is found by asking again', async ({ app, page }) => {
  await join(app, '/organisations');
  const { did } = await sandbox.register();
  await app.visit(`/organisations/${did}`);
  await expect(page.getByText('Not registered')).toBeVisible();
  await page.getByRole('button', { name: 'Ask the registry' }).click();
  await expect(page.getByText('Its DID is registered, but nobody vouches for it.')).toBeVisible();
});

test('a revocation breaks the chain below it, and an earlier date shows it whole', async ({ app, page }) => {
  const tao = await sandbox.accredit(chain.root, { role: 'TAO' });
  const issuer = await sandbox.accredit(tao, { expiresAt: inDays(10) });
  await join(app, '/overview');
  await expect(page.getByRole('heading', { name: '1 accreditation expires within 30 days' })).toBeVisible();
  await expect(page.getByText('Nothing needs you')).toBeHidden();
  await app.screenshot('overview-expiring');

  await app.goTo('Organisations');
  await expect(rowOf(page, issuer)).toContainText('Active');
  const before = await secondBetween();
  await sandbox.revoke(tao);
  await sync(page);
  await expect(rowOf(page, tao)).toContainText('Revoked');
  await expect(rowOf(page, issuer)).toContainText('Chain broken');
  const inRowAndPane = await seenTogether(page, '[role=row][aria-selected=true] .badge', '[role=complementary] .badge');
  await rowOf(page, tao).click();
  await expect(page.getByRole('complementary')).toContainText('Revoked');
  await rowOf(page, issuer).click();
  await expect(page.getByRole('complementary')).toContainText('above it, was revoked');
  expect(await inRowAndPane()).toEqual(['Revoked | Revoked', 'Chain broken | Chain broken']);
  await app.screenshot('chain-broken');

  await page.getByLabel('Filter the accreditations').fill(issuer.did);
  await expect(page.getByText('1 accreditation', { exact: true })).toBeVisible();
  const underThePastDate = await seenTogether(page, '.band[role=status] button', '[role=row] .badge');
  await page.getByRole('button', { name: 'As of now' }).click();
  await page.getByLabel('Date', { exact: true }).fill(before.day);
  await page.getByLabel('Time (UTC)').fill(before.time);
  await page.getByRole('button', { name: 'Show this date' }).click();
  await expect(rowOf(page, issuer)).toContainText('Active');
  expect(await underThePastDate()).toEqual(['Back to now | Active']);
  await page.getByRole('button', { name: 'Back to now' }).click();
  await page.getByLabel('Filter the accreditations').fill('');

  await page.getByLabel('State', { exact: true }).selectOption('Revoked');
  await expect(page.getByText('1 accreditation', { exact: true })).toBeVisible();
  await expect(rowOf(page, tao)).toBeVisible();
  await page.getByLabel('State', { exact: true }).selectOption('Chain broken');
  await expect(rowOf(page, issuer)).toBeVisible();
  await page.getByLabel('State', { exact: true }).selectOption('Active');
  await expect(rowOf(page, chain.issuer)).toBeVisible();
  await expect(rowOf(page, issuer)).toBeHidden();
});

test('new rows wait until they are asked for, and one far down a long branch is found', async ({ app, page }) => {
  const tao = await sandbox.accredit(chain.root, { role: 'TAO' });
  await join(app, '/organisations');
  await expect(rowOf(page, tao)).toBeVisible();
  const issuers = await Promise.all(Array.from({ length: 130 }, () => sandbox.accredit(tao)));
  await sync(page);
  await expect(page.getByRole('button', { name: '130 new' })).toBeVisible();
  await expect(rowOf(page, tao)).not.toContainText('below');
  await app.screenshot('chain-new');
  await page.getByRole('button', { name: '130 new' }).click();
  await rowOf(page, tao)
    .getByRole('button', { name: /^Unfold/ })
    .click();

  const tree = page.getByRole('treegrid');
  await expect(rowOf(page, tao)).toHaveAttribute('aria-expanded', 'true');
  await tree.press('End');
  // The last row may belong to another branch, and so be there before the rows above it.
  await expect(tree.getByRole('row', { selected: true })).toBeInViewport();
  await expect(tree).not.toContainText('Loading…');
  const lastRows = await tree.innerText();
  const last = issuers.find(({ did }) => lastRows.includes(did.slice(-6)))!;
  await app.visit(`/organisations/${last.did}`);
  await page.getByRole('link', { name: 'Show in the chain' }).click();
  await expect(rowOf(page, last)).toBeInViewport();
  await expect(rowOf(page, last)).toHaveAttribute('aria-selected', 'true');
});

test('a large registry is drawn a screenful at a time, and searched', async ({ app, page }) => {
  const large = await startSandbox(new Workspace(), { issuers: 400 });
  const { attributes } = await join(app, '/organisations', large);
  await expect(rowOf(page, large.generated(0))).toBeVisible();
  await app.screenshot('chain-large');

  await app.visit(`/organisations/${large.generated(320).did}`);
  await page.getByRole('link', { name: 'Show in the chain' }).first().click();
  await expect(page.getByRole('row', { selected: true })).toBeInViewport();
  await expect(page.getByRole('row', { selected: true })).toHaveAttribute('aria-level', '4');
  await app.screenshot('chain-deep');
  await page.getByRole('button', { name: 'Close the details' }).click();

  await page.getByRole('radio', { name: 'Table' }).check();
  await expect(page.getByText(`${attributes} accreditations`)).toBeVisible();
  await page.getByRole('grid').press('End');
  await expect(page.getByRole('row', { selected: true })).toHaveAttribute('aria-rowindex', String(attributes + 1));
  expect(await page.getByRole('row').count()).toBeLessThan(50);

  await page.keyboard.press('/');
  await page.keyboard.insertText(large.generated(161).did);
  await expect(page.getByText('1 accreditation', { exact: true })).toBeVisible();
  await expect(rowOf(page, large.generated(161))).toBeVisible();
  await page.keyboard.type('nothing');
  await expect(page.getByText('No accreditation matches')).toBeVisible();
});

test('a colleague’s snapshot stands in for the mirror until it is closed', async ({ app, page }) => {
  const colleague = new Workspace();
  await colleague.ok('sync', '--network', sandbox.baseUrl);
  await colleague.ok('snapshot', 'export', 'chain.snapshot', '--network', sandbox.baseUrl);
  await app.open(new Workspace());

  await page.getByRole('button', { name: 'As of now' }).click();
  await app.chooseFiles(
    page.getByRole('dialog').getByRole('button', { name: 'Open a snapshot' }),
    colleague.path('chain.snapshot'),
  );
  await expect(page.getByRole('banner')).toContainText(`Snapshot of ${sandbox.baseUrl}`);
  await expect(rowOf(page, chain.issuer)).toContainText('Active');
  await app.screenshot('chain-snapshot');

  await page.getByRole('button', { name: 'Close the snapshot' }).click();
  await expect(page.getByRole('row', { name: /^university/ })).toBeVisible();
  await expect(rowOf(page, chain.issuer)).toBeHidden();
});
