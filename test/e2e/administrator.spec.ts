import { readFileSync, writeFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { createEbsiDid } from '../../electron/trust/did/ebsi';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';

test.describe.configure({ mode: 'serial' });

// Without the watcher, only what the console itself does can bring the mirror up to date.
const ministry = new Workspace({ TRUSTDESK_WATCH_SECONDS: '0' });
const college = new Workspace();
let network: string[];

test.beforeAll(async () => {
  await ministry.ok('identity', 'list');
  network = ['--network', (await ministry.ok('network', 'show'))[0].baseUrl];
});

test('an administrator accredits by card, follows the invitation over a restart, and the other side accepts', async ({
  app,
  page,
}) => {
  await college.ok('identity', 'create', 'college', ...network);
  await college.ok('identity', 'export', 'college', '--out', ministry.path('card.json'), ...network);
  await app.open(ministry, '/organisations/accredit');

  await expect(page.getByLabel('Role').locator('option')).toHaveText(['Trusted Issuer', 'TAO', 'Onboarding only']);
  await expect(page.getByRole('group', { name: 'Credential types' }).getByRole('checkbox')).toHaveCount(1);
  await app.screenshot('accredit-empty');
  await app.chooseFiles('Open a card', ministry.path('card.json'));
  await page.getByLabel('Jurisdiction').selectOption('Finland');
  await expect(page.getByText('Fingerprint')).toBeVisible();
  await app.screenshot('accredit');
  await app.expectAccessible();
  await page.getByRole('button', { name: 'Review the accreditation' }).click();
  await expect(app.review).toContainText(/ministry lets college \(did:ebsi:\w+\) issue Diploma in Finland until/);
  await expect(app.review).toContainText('setAttributeMetadata');
  await app.screenshot('accredit-review');
  await app.approve();

  await expect(page.getByText(/college has to accept it by/)).toBeVisible();
  await app.screenshot('invitations');
  await app.expectAccessible();
  await app.expectFits();
  const invitation = await app.download('Save the invitation');

  await app.open(college, '/inbox/accept', network);
  await page.getByRole('textbox', { name: 'Invitation' }).fill(invitation.text().slice(0, 500));
  await expect(page.getByRole('alert')).toContainText('cut off');
  await app.screenshot('accept-empty');
  await app.chooseFiles('Open an invitation', invitation.path);
  await expect(page.getByText('Trusted Issuer for Diploma in Finland')).toBeVisible();
  await page.getByRole('button', { name: 'Review and accept' }).click();
  await app.approve();
  await expect(page.getByRole('button', { name: 'Issue a credential as college' })).toBeVisible();
  await app.screenshot('accept');
  await app.expectAccessible();

  await app.open(ministry, '/inbox');
  await expect(page.getByRole('row', { name: /college/ })).toContainText('Accepted');
  await app.goTo('Organisations');
  await expect(page.getByRole('row', { name: /^college/ })).toContainText('Active');
});

test('a secret invitation waits on the Overview until its fingerprint is confirmed', async ({ app, page }) => {
  const [{ did, keys }] = await college.ok('identity', 'create', 'academy', ...network);
  await ministry.ok(
    'accredit',
    did,
    '--name',
    'Academy',
    '--as',
    'ministry',
    '--role',
    'ti',
    '--type',
    'Diploma',
    '--out',
    college.path('secret.json'),
  );
  await college.ok('accept', 'secret.json', ...network);

  await app.open(ministry);
  await expect(page.getByText("Ask Academy for its key's fingerprint")).toBeVisible();
  await page.getByRole('link', { name: 'Follow' }).click();
  await page.getByLabel('Fingerprint').fill(keys[1].fingerprint);
  await page.getByRole('button', { name: 'Confirm the key' }).click();
  await expect(page.getByRole('alert')).toContainText('not among these fingerprints');
  await app.screenshot('invitation-fingerprint');
  await page.getByLabel('Fingerprint').fill(keys[0].fingerprint);
  await page.getByRole('button', { name: 'Confirm the key' }).click();
  await expect(page.getByText('registered with the keys that we expected')).toBeVisible();
});

test('a chain file names its bad rows, and then is applied once', async ({ app, page }) => {
  const rows = [
    'did;role;type;name',
    ...['North', 'South'].map((name) => `${createEbsiDid()};TI;Diploma;${name}`),
    'university;TI;Diploma',
  ];
  writeFileSync(ministry.path('bad.csv'), [...rows, `${createEbsiDid()};TI;Passport`].join('\r\n'));
  writeFileSync(ministry.path('schools.csv'), rows.join('\r\n'));
  await app.open(ministry, '/organisations/file');

  await app.chooseFiles('Open a chain file', ministry.path('bad.csv'));
  await expect(page.getByRole('alert')).toContainText(
    'Line 5: The accreditation of ministry covers Diploma, and not Passport',
  );
  await expect(page.getByRole('button', { name: 'Review 2 actions' })).toBeDisabled();
  await app.screenshot('chain-file');
  await app.expectAccessible();

  await app.chooseFiles('Open a chain file', ministry.path('schools.csv'));
  await page.getByRole('button', { name: 'Review 2 actions' }).click();
  await app.approve();
  await expect(page.getByText('Nothing to do.')).toBeVisible();
  const archive = unzipSync(readFileSync((await app.download('Save 2 invitations')).path));
  expect(Object.keys(archive)).toEqual([
    expect.stringMatching(/^invitation-north-/),
    expect.stringMatching(/^invitation-south-/),
  ]);
  expect((await app.download('Export as CSV')).text()).toContain('South');

  await app.goTo('Inbox');
  await page.getByRole('row', { name: /South/ }).click();
  await expect(page.getByText('This invitation is a secret')).toBeVisible();
  await page.getByRole('button', { name: 'Withdraw' }).click();
  await app.approve();
  await expect(page.getByRole('row', { name: /South/ })).toContainText('Withdrawn');
});

test('an organisation is narrowed from its own screen', async ({ app, page }) => {
  const [{ did }] = await ministry.ok('identity', 'show', 'university');
  await app.open(ministry, `/organisations/${did}`);
  await page.getByRole('button', { name: 'Narrow…' }).click();
  await page.getByRole('dialog').getByLabel('Jurisdiction').selectOption('Estonia');
  await app.screenshot('narrow');
  await page.getByRole('dialog').getByRole('button', { name: 'Review' }).click();
  await expect(app.review).not.toContainText('cannot be undone');
  await app.approve('university');
  await page.getByRole('link', { name: 'Accept as university' }).click();
  await page.getByRole('button', { name: 'Review and accept' }).click();
  await app.approve();
  const held = await ministry.ok('chain', 'show', 'university', '--as', 'ministry');
  expect(held).toMatchObject([
    { state: 'revoked' },
    { state: 'active', scope: [{ jurisdictions: [expect.stringMatching(/EST$/)] }] },
  ]);
});

test('without the registry, the form keeps a draft that never sends itself', async ({ app, page }) => {
  const did = createEbsiDid();
  await app.open(college, '/organisations/accredit', network);
  await app.actAs('college');
  await expect(page.getByText('Only a TAO or a RootTAO may accredit')).toBeVisible();
  await ministry.ok('sandbox', 'stop');
  await app.reload();
  await expect(page.getByText('The registry did not answer')).toBeVisible();
  await page.getByLabel('Organisation', { exact: true }).fill(did);
  await expect(page.getByRole('button', { name: 'Review the accreditation' })).toBeDisabled();
  await expect(page.getByText('Kept as a draft')).toBeVisible();
  await app.screenshot('accredit-offline');

  await ministry.ok('sync');
  await app.open(college, '/organisations/accredit', network);
  await app.actAs('college');
  await expect(page.getByRole('group', { name: 'Organisation', exact: true })).toContainText(did);
  await expect(page.getByRole('button', { name: 'Review the accreditation' })).toBeEnabled();
  expect(await college.ok('invitation', 'list', '--all', ...network)).toEqual([]);
});

test('revoking shows the impact first, and wants a reason and the name', async ({ app, page }) => {
  await ministry.ok(
    'accredit',
    'university',
    '--as',
    'root',
    '--role',
    'ti',
    '--type',
    'Diploma',
    '--reinstate',
    '--out',
    'second.json',
  );
  await ministry.ok('issue', '--as', 'university', '--to', 'student', '--type', 'Diploma');
  await ministry.ok('accept', 'second.json');
  await app.open(ministry, '/organisations');
  await app.actAs('root');
  await page.getByRole('row', { name: /^Fold ministry/ }).click();
  await expect(page.getByRole('link', { name: 'Revoke…' })).toBeVisible();
  await app.screenshot('organisations-actions');
  await app.press('Revoke…');

  await expect(page.getByRole('row', { name: /college/ })).toContainText('Loses trust');
  await expect(page.getByRole('row', { name: /university.*Keeps it through root/ })).toBeVisible();
  await expect(page.getByText('1 credential issued from this workspace will fail')).toBeVisible();
  await page.getByRole('button', { name: 'Review the revocation' }).click();
  await expect(page.getByLabel('Reason'), 'the empty field is pointed out').toBeFocused();
  await expect(app.review).toBeHidden();
  await page.getByLabel('Reason').fill('Its mandate has ended');
  await page.getByLabel('Decision').fill('OKM/1');
  await app.reload();
  await expect(page.getByLabel('Reason')).toHaveValue('Its mandate has ended');
  await page.getByLabel('Also revoke 4 accreditations below it').check();
  await app.screenshot('revoke');
  await app.expectAccessible();
  await app.expectFits();
  await page.getByRole('button', { name: 'Review the revocation' }).click();
  await expect(app.review.getByRole('button', { name: 'Approve and sign' })).toBeDisabled();
  await app.screenshot('revoke-review');
  await app.approve('ministry');

  await expect(page.getByText('ministry is revoked.')).toBeVisible();
  expect(await ministry.ok('chain', 'show', 'card.json', '--as', 'root')).toMatchObject([{ state: 'revoked' }]);
});
