import { generateKeyPairSync } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { CompactEncrypt } from 'jose';
import { certify } from '../support/certificates';
import { mdoc, REQUEST } from '../support/mdoc';
import { lote } from '../support/trusted-lists';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';

test('an encrypted mdoc is verified under an anchor, and then under a trusted list', async ({ desk, page }) => {
  const [root, publisher] = [await certify('CN=PID Root', { authority: true }), await certify('CN=List Signer')];
  const pid = await mdoc([await certify('CN=PID Signer', { by: root })]);
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const response = await new CompactEncrypt(Buffer.from(JSON.stringify({ vp_token: { pid: [pid] } })))
    .setProtectedHeader({ alg: 'ECDH-ES', enc: 'A128GCM' })
    .encrypt(publicKey);
  const workspace = new Workspace();
  const saved = (name: string, content: string) => (writeFileSync(workspace.path(name), content), workspace.path(name));
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const verdict = page.getByRole('region', { name: 'Verdict' });

  await desk.open(workspace, '/verify');
  await page.getByLabel('Credential or presentation').fill(response);
  await page.getByLabel('Expected audience').fill(REQUEST.audience);
  await page.getByLabel('Expected nonce').fill(REQUEST.nonce);
  await page.getByText('EU wallets: request, key and trust anchors').click();
  await page.getByLabel('Response address').fill(REQUEST.responseUri);
  await desk.chooseFiles(
    'Choose the decryption key',
    saved('key.json', JSON.stringify(privateKey.export({ format: 'jwk' }))),
  );
  await expect(verdict).toContainText('well signed by CN=PID Signer, whom nobody here vouches for');
  await desk.chooseFiles('Add a trust anchor', saved('root.pem', root.pem));
  await expect(verdict.getByRole('heading')).toHaveText('Valid');
  await desk.screenshot('verify-mdoc');
  await desk.expectAccessible();
  await desk.expectFits();
  await button('Forget these').click();
  await expect(verdict.getByRole('heading')).toHaveText('Undetermined');
  await page.getByLabel('Response address').fill(REQUEST.responseUri);

  await desk.goTo('Trusted lists');
  await button('Add or check a list').click();
  const dialog = page.getByRole('dialog');
  await desk.chooseFiles('Choose a list', saved('list.jws', await lote(publisher, [root], { sequence: 2 })));
  await expect(dialog).toContainText('whom nobody here vouches for');
  await desk.chooseFiles('Choose certificates', saved('publisher.pem', publisher.pem));
  await expect(dialog).toContainText('well signed by a trusted signer');
  await desk.screenshot('trusted-list-add');
  await desk.expectAccessible();
  await button('Add the list').click();
  await expect(page.getByRole('grid', { name: 'Trusted lists' })).toContainText('1 for person identification data');
  await desk.chooseFiles('Update from a file', saved('old.jws', await lote(publisher, [])));
  await expect(page.getByRole('main').getByRole('alert')).toContainText('is already at issue 2');
  await desk.screenshot('trusted-lists');
  await desk.expectAccessible();
  await desk.expectFits();

  await desk.goTo('Verify');
  await desk.chooseFiles('Open files', [saved('a.txt', pid), saved('b.txt', pid)]);
  await expect(page.getByRole('grid').getByText('Valid', { exact: true })).toHaveCount(2);
  await desk.goTo('Trusted lists');
  await button('Remove').click();
  await button('Remove the list').click();
  await expect(page.getByText('No trusted list is stored')).toBeVisible();
  await desk.goTo('Verify');
  await expect(page.getByText('the results no longer hold')).toBeVisible();
  await expect(page.getByRole('grid')).toBeHidden();

  await desk.goTo('Policies');
  await page.getByRole('region', { name: 'ebsi', exact: true }).getByRole('button', { name: 'Copy' }).click();
  await page.getByLabel('Name', { exact: true }).fill('wallets');
  await desk.chooseFiles('Add a trust anchor', workspace.path('root.pem'));
  await expect(page.getByRole('list', { name: 'Trust anchors' })).toContainText('CN=PID Root');
  await expect(page.getByLabel('Use the trusted lists')).toBeChecked();
  await button('Save the policy').click();
  const card = page.getByRole('region', { name: 'wallets', exact: true });
  await card.getByRole('button', { name: 'Verify with it' }).click();
  await button('Verify again').click();
  await expect(page.getByRole('grid').getByText('Valid', { exact: true })).toHaveCount(2);
  await desk.goTo('Policies');
  await card.getByRole('button', { name: 'Edit' }).click();
  await button('Remove the trust anchor').click();
  await button('Save the policy').click();
  await expect(card).toBeVisible();
  await desk.goTo('Verify');
  await expect(page.getByText('the results no longer hold')).toBeVisible();
  await expect(page.getByRole('grid')).toBeHidden();
});
