import { jwsSigner } from '@app/signing/identities/signers';
import { knownIdentity } from '@app/workspace/stores/identities';
import { contextOf } from '../support/context';
import { startSandbox } from '../support/sandbox';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';

test('an organisation is suspended, resumed, taken over and retired from its own screen', async ({ app, page }) => {
  const workspace = new Workspace();
  await workspace.ok('issue', '--as', 'university', '--to', 'student', '--type', 'Diploma', '--out', 'diploma.jwt');
  const { did } = (await workspace.ok('identity', 'list')).find(({ name }) => name === 'university');
  const codeUnder = async (policy: string) =>
    (await workspace.run(['verify', 'diploma.jwt', '--policy', policy, '--json'])).records()[0].code;

  await app.open(workspace, '/credentials');
  await app.actAs('university');
  await page.getByRole('button', { name: 'Timestamp the register…' }).click();
  await app.approve();

  await app.visit(`/organisations/${did}`);
  async function act(verb: string, confirmText?: string) {
    await page.getByRole('button', { name: `${verb}…` }).click();
    const dialog = page.getByRole('dialog', { name: verb });
    await dialog.getByLabel('Reason').fill('As the board decided');
    await dialog.getByLabel('Decision').fill('OKM/99/27');
    await app.screenshot(`ending-${verb}`);
    if (verb === 'Retire') await app.expectAccessible('the form for retiring');
    await dialog.getByRole('button', { name: 'Review' }).click();
    await expect(app.review).toContainText(/verifier/);
    await app.screenshot(`ending-${verb}-review`);
    await app.approve(confirmText);
  }

  await app.actAs('ministry');
  await act('Suspend');
  expect(await codeUnder('ebsi')).toBe('ACCREDITATION_SUSPENDED');
  await act('Resume');

  await app.actAs('root');
  await act('Take over');
  await expect(page).toHaveURL(/inbox\?id=/);

  await app.visit(`/organisations/${did}`);
  await app.actAs('ministry');
  await act('Retire', 'university');
  expect(await codeUnder('accredited-when-issued')).toBeUndefined();
  await act('Revoke the past', 'university');
  expect(await codeUnder('accredited-when-issued')).toBe('ACCREDITATION_REVOKED');
});

test('a transfer is finished, an old accreditation reissued, and a compromise stated and restated', async ({
  app,
  page,
}) => {
  const workspace = new Workspace();
  const sandbox = await startSandbox(workspace);
  const [{ file }] = await workspace.ok('transfer', 'university', '--from', 'ministry', '--as', 'root');
  await workspace.ok('accept', file);
  const context = await contextOf(workspace);
  const [root, ministry, university] = ['root', 'ministry', 'university'].map((name) => knownIdentity(context, name));
  const [{ attributeId }] = await workspace.ok('chain', 'show', 'ministry');
  const organisation: any = await jwsSigner(context, ministry!, { reason: 'A test' });
  const { did } = await sandbox.accredit({ organisation, attributeId, rootTao: root!.did });
  const statesOf = async (who: string) =>
    (await workspace.run(['chain', 'show', who, '--json'])).records().map(({ state }) => state);
  const now = () => new Date().toISOString().slice(0, 19).replace(/:00$/, '');

  async function open(button: string, title = button) {
    await page
      .getByRole('main')
      .getByRole('button', { name: `${button}…`, exact: true })
      .click();
    const dialog = page.getByRole('dialog', { name: title, exact: true });
    await dialog.getByLabel('Reason').fill('As the board decided');
    return { dialog, review: () => dialog.getByRole('button', { name: 'Review', exact: true }).click() };
  }

  await app.open(workspace, `/organisations/${university!.did}`);
  await app.actAs('ministry');
  await (await open('Finish the transfer')).review();
  await app.approve('ministry');
  expect(await statesOf('university')).toEqual(['retired', 'active']);

  const name = 'school';
  await workspace.ok('annotate', did, '--name', name);
  await app.visit(`/organisations/${did}`);
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(name);
  await (await open('Suspend', 'Reissue')).review();
  await app.approve();
  await expect(page).toHaveURL(/inbox\?id=/);

  await app.visit(`/organisations/${did}/revoke`);
  const form = page.getByRole('main');
  await form.getByLabel('Reason').fill('Its key was stolen');
  await form.getByLabel('Decision').fill('OKM/7/27');
  await form.getByLabel('Compromised since').fill(now());
  await form.getByRole('button', { name: 'Review the revocation' }).click();
  await expect(app.review).toContainText(/as compromised since .*OKM\/7\/27/s);
  await app.approve(name);
  expect(await statesOf(did)).toEqual(['revoked']);

  const restating = await open('Restate');
  await restating.dialog.getByLabel('Closed at').fill(now());
  await app.screenshot('ending-Restate');
  await restating.review();
  await app.approve(name);
  expect(await statesOf(did)).toEqual(['retired']);
});
