import { generateKeyPairSync } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { CompactEncrypt } from 'jose';
import { certify } from '../support/certificates';
import { mdoc, REQUEST } from '../support/mdoc';
import { lote } from '../support/trusted-lists';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';

test('an encrypted mdoc is verified under an anchor, and then under a trusted list', async ({ app, page }) => {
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

  await app.open(workspace, '/verify');
  await page.getByLabel('Credential or presentation').fill(response);
  await page.getByLabel('Expected audience').fill(REQUEST.audience);
  await page.getByLabel('Expected nonce').fill(REQUEST.nonce);
  await page.getByText('EU wallets: request, key and trust anchors').click();
  await page.getByLabel('Response address').fill(REQUEST.responseUri);
  await app.chooseFiles(
    'Choose the decryption key',
    saved('key.json', JSON.stringify(privateKey.export({ format: 'jwk' }))),
  );
  await expect(verdict).toContainText('well signed by CN=PID Signer, whom nobody here vouches for');
  await app.chooseFiles('Add a trust anchor', saved('root.pem', root.pem));
  await expect(verdict.getByRole('heading')).toHaveText('Valid');
  await app.screenshot('verify-mdoc');
  await app.expectAccessible();
  await app.expectFits();
  await button('Forget these').click();
  await expect(verdict.getByRole('heading')).toHaveText('Undetermined');
  await page.getByLabel('Response address').fill(REQUEST.responseUri);

  await app.goTo('Trusted lists');
  await button('Add or check a list').click();
  const dialog = page.getByRole('dialog');
  await app.chooseFiles('Choose a list', saved('list.jws', await lote(publisher, [root], { sequence: 2 })));
  await expect(dialog).toContainText('whom nobody here vouches for');
  await app.chooseFiles('Choose certificates', saved('publisher.pem', publisher.pem));
  await expect(dialog).toContainText('well signed by a trusted signer');
  await app.screenshot('trusted-list-add');
  await app.expectAccessible();
  await button('Add the list').click();
  await expect(page.getByRole('grid', { name: 'Trusted lists' })).toContainText('1 for person identification data');
  await app.chooseFiles('Update from a file', saved('old.jws', await lote(publisher, [])));
  await expect(page.getByRole('main').getByRole('alert')).toContainText('is already at issue 2');
  await app.screenshot('trusted-lists');
  await app.expectAccessible();
  await app.expectFits();

  await app.goTo('Verify');
  await app.chooseFiles('Open files', [saved('a.txt', pid), saved('b.txt', pid)]);
  await expect(page.getByRole('grid').getByText('Valid', { exact: true })).toHaveCount(2);
  await app.goTo('Trusted lists');
  await button('Remove').click();
  await button('Remove the list').click();
  await expect(page.getByText('No trusted list is stored')).toBeVisible();
  await app.goTo('Verify');
  await expect(page.getByText('the results no longer hold')).toBeVisible();
  await expect(page.getByRole('grid')).toBeHidden();

  await app.goTo('Policies');
  await page.getByRole('region', { name: 'ebsi', exact: true }).getByRole('button', { name: 'Copy' }).click();
  await page.getByLabel('Name', { exact: true }).fill('wallets');
  await app.chooseFiles('Add a trust anchor', workspace.path('root.pem'));
  await expect(page.getByRole('list', { name: 'Trust anchors' })).toContainText('CN=PID Root');
  await expect(page.getByLabel('Use the trusted lists')).toBeChecked();
  await button('Save the policy').click();
  const card = page.getByRole('region', { name: 'wallets', exact: true });
  await card.getByRole('button', { name: 'Verify with it' }).click();
  await button('Verify again').click();
  await expect(page.getByRole('grid').getByText('Valid', { exact: true })).toHaveCount(2);
  await app.goTo('Policies');
  await page.getByRole('row', { name: /wallets/ }).click();
  await card.getByRole('button', { name: 'Edit' }).click();
  await button('Remove the trust anchor').click();
  await button('Save the policy').click();
  await expect(card).toBeVisible();
  await app.goTo('Verify');
  await expect(page.getByText('the results no longer hold')).toBeVisible();
  await expect(page.getByRole('grid')).toBeHidden();
});
