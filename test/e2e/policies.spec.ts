import { writeFileSync } from 'node:fs';
import { signJws } from '@trust/jws/sign';
import { certify } from '../support/certificates';
import { didKeySigner } from '../support/signers';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';

test('a policy that is written in the console decides on the Verify screen, and survives an export', async ({
  app,
  page,
}) => {
  const shop = didKeySigner('ES256', 'plain');
  const vc = {
    '@context': ['https://www.w3.org/2018/credentials/v1'],
    type: ['VerifiableCredential', 'Customer'],
    issuer: shop.did,
    credentialSubject: { level: 'GOLD' },
  };
  const workspace = new Workspace();
  writeFileSync(
    workspace.path('root.der'),
    Buffer.from((await certify('CN=Example Root CA', { authority: true })).base64, 'base64'),
  );
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const verdict = page.getByRole('region', { name: 'Verdict' });

  await app.open(workspace, '/verify');
  await page.getByLabel('Credential or presentation').fill(await signJws(shop, { iss: shop.did, vc }));
  await expect(verdict.getByRole('heading')).toHaveText('Invalid');

  await app.goTo('Policies');
  await button('New policy').click();
  await button('Add a rule').click();
  const rule = page.getByRole('region', { name: 'Rule 2' });
  await rule.getByLabel('Issuers', { exact: true }).fill(`${shop.did}\nshop.example`);
  await button('Save the policy').click();
  await expect(page.getByLabel('Name', { exact: true })).toBeFocused();
  await expect(rule.getByRole('alert')).toHaveText([/Name a credential type/, /Entry 2: Give a DID/]);

  await page.getByLabel('Name', { exact: true }).fill('partners');
  await rule.getByLabel('Credential types').fill('Customer');
  await rule.getByLabel('Issuers', { exact: true }).fill(shop.did);
  await app.chooseFiles('Add a trust anchor', workspace.path('root.der'));
  await expect(page.getByRole('list', { name: 'Trust anchors' })).toContainText('CN=Example Root CA');
  await rule.getByLabel('Add an organisation').fill('univ');
  await rule.getByRole('button', { name: 'university' }).click();
  await app.goTo('Verify');
  await app.goTo('Policies');
  await expect(page.getByRole('list', { name: 'In words' })).toContainText(
    new RegExp(`Trust Customer if the issuer is .*${shop.did}.* university`),
  );
  await app.screenshot('policy-editor');
  await app.expectAccessible();
  await app.expectFits();
  await button('Save the policy').click();

  const card = page.getByRole('region', { name: 'partners' });
  await expect(card).toBeVisible();
  await app.screenshot('policies');
  const exported = await app.download(card.getByRole('button', { name: 'Export' }));
  await card.getByRole('button', { name: 'Verify with it' }).click();
  await expect(page.getByLabel('Trust policy')).toHaveValue('partners');
  await expect(verdict.getByRole('heading')).toHaveText('Valid');
  await expect(verdict).toContainText('partners');
  await app.screenshot('verify-policy');

  await app.goTo('Policies');
  await app.chooseFiles('Import a policy', exported.path);
  await button('Save the policy').click();
  await expect(page.getByText('There is already a trust policy named partners.')).toBeVisible();
  await button('Discard').click();
  await page.getByRole('row', { name: /partners/ }).click();
  await card.getByRole('button', { name: 'Remove' }).click();
  await button('Remove the policy').click();
  await expect(card).toBeHidden();
  await app.goTo('Verify');
  await expect(verdict.getByRole('heading')).toHaveText('Invalid');
});
