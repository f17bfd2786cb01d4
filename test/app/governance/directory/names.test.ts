import { beforeAll, describe, expect, it } from 'vitest';
import { fileStep } from '@app/governance/accreditations/registry-calls';
import { propose } from '@app/signing/jobs/propose';
import { referencesOf } from '@ebsi/references';
import { CORE_VERSIONS, CURRENT_VERSIONS } from '@shared/network';
import { likenessOf } from '@store/mirror/likeness';
import { createAccreditation } from '@trust/create/accreditation';
import { refusal } from '../../../support/refusal';
import { Workspace } from '../../../support/workspace';
import { appOn, openApp, type TestApp } from '../chain/fixture';

const ABO = { legalName: 'Åbo Akademi', identifiers: ['VAT:FI02463121'], decision: 'OKM/12/2027' };

it.each([
  ['Åbo Akademi', 'ABO  AKADEMI.'],
  ['Åbo Akademi', 'Åbо Аkademi'],
  ['Åbo Akademi', 'Åbo Aka\u200bderni'],
  ['Lille Institute', 'LiIIe lnstitute'],
])('takes %s and %s for each other', (one, other) => {
  expect(likenessOf(one)).toBe(likenessOf(other));
  expect(likenessOf(one)).not.toBe(likenessOf(`${other} 2`));
});

describe.each([
  ['the legacy APIs', CURRENT_VERSIONS],
  ['Core', CORE_VERSIONS],
])('names on %s', (_, versions) => {
  let app: TestApp;
  let stranger: Awaited<ReturnType<typeof appOn>>;
  let attributeId: string;
  beforeAll(async () => {
    app = await openApp({ versions });
    stranger = await appOn(new Workspace(), { network: app.sandbox.baseUrl });
    attributeId = await app.accredit('ministry', 'abo', ABO);
  });

  const found = async (text: string) => {
    await stranger.ask('registry.sync', {});
    return stranger.ask('registry.search', { text });
  };
  const whoIs = async (party: string) => (await stranger.ask('identities.resolveParty', { party })).did;

  it('says in the review what becomes public', async () => {
    const wanted = { as: 'ministry', invitee: { create: 'other' }, role: 'ti', types: ['Diploma'], ...ABO } as const;
    const { review } = await app.ask('chain.accredit', { ...wanted, types: ['Diploma'] });
    expect(review!.warnings.join()).toMatch(/also that of Åbo Akademi.*public.*"Åbo Akademi", VAT:FI02463121/);
    await expect(
      app.ask('chain.accredit', { ...wanted, types: ['Diploma'], identifiers: ['123'] }),
    ).rejects.toMatchObject(refusal('INVALID_INPUT', 'not an identifier'));
  });

  it('lets a stranger find the organisation, with who vouches for its name', async () => {
    const named = { did: app.didOf('abo'), name: ABO.legalName, vouchedBy: { did: app.didOf('ministry') } };
    expect(await found('akademi')).toMatchObject([{ ...named, nameSource: 'accreditor' }]);
    expect(await found('FI02463121')).toMatchObject([named]);
    for (const text of ['abo akademi', 'VAT:FI02463121', 'FI02463121']) expect(await whoIs(text)).toBe(named.did);
    await expect(whoIs('Åbо Аkademi')).rejects.toMatchObject(refusal('PARTY_AMBIGUOUS', 'only looks like'));
  });

  it('names the issuer of a genuine credential, and of no forgery', async () => {
    const token = await app.credential('abo', attributeId);
    const forged = token.replace(/[^.]+$/, (await app.credential('abo', attributeId, 'Other')).split('.')[2]!);
    const [genuine, forgery] = await stranger.ask('verify.check', { text: `${token}\n${forged}` });
    expect(genuine!.issuerName).toMatchObject({ name: 'Åbo Akademi', vouchedBy: { did: app.didOf('ministry') } });
    expect(genuine!.summary).toContain(`"Åbo Akademi", on the word of ${app.didOf('ministry')}`);
    expect(forgery!.summary).not.toContain('Åbo');
  });

  it('renames on the same terms, and keeps the name through a renewal', async () => {
    const target = { as: 'ministry', did: 'Åbo Akademi' };
    const [before] = await app.held('abo');
    const invitation = await app.send(app.ask('chain.rename', { ...target, legalName: 'Åbo University' }));
    await app.accept({ invitation });
    expect(await app.held('abo')).toEqual([before]);
    const expires = new Date(Date.parse(before!.expires!) + 9 * 86_400_000).toISOString();
    const renewal = await app.send(app.ask('chain.renew', { ...target, expires }));
    expect(await app.invitation(renewal)).toMatchObject({ acceptBy: before!.expires });
    await app.accept({ invitation: renewal });
    expect(await found('university FI02463121')).toMatchObject([{ name: 'Åbo University' }]);
    expect(await whoIs('Åbo Akademi')).toBe(app.didOf('abo'));
  });

  it('takes no name that a holder wrote in its accreditor’s place', async () => {
    const own = await app.accredit('ministry', 'mill');
    const [signer, ministry] = [await app.signer('mill'), await app.signer('ministry')];
    const body = await createAccreditation(
      { ...signer, sign: signer.sign.bind(signer), did: ministry.did, kid: ministry.kid },
      {
        references: referencesOf(app.context.network),
        role: 'TI',
        subject: signer.did,
        reservedAttributeId: own,
        issuedAt: new Date(),
        expiresAt: new Date(Date.now() + 1e9),
        particulars: { legalName: 'Sorbonne' },
      },
    );
    const step = fileStep({ did: signer.did, name: 'mill' }, own, body, { isFirst: false });
    await app.run(propose(app.context, { title: 'File', summary: 'File.', steps: [step] }));
    expect(await found('Sorbonne')).toEqual([expect.objectContaining({ nameSource: 'registry' })]);
    await expect(whoIs('Sorbonne')).rejects.toMatchObject(refusal('PARTY_UNKNOWN'));
  });

  it('marks a look-alike, and lists the candidates', async () => {
    await app.accredit('ministry', 'imitator', { legalName: 'Abo Univers1ty' });
    expect(await found('abo')).toMatchObject([{ nameDoubt: 'look-alike' }, { nameDoubt: 'look-alike' }]);
    await expect(whoIs('Åbo University')).rejects.toMatchObject(refusal('PARTY_AMBIGUOUS', app.didOf('imitator')));
    const [report] = await stranger.ask('verify.check', { text: await app.credential('abo', attributeId) });
    expect(report).toMatchObject({ verdict: 'valid', issuerName: { doubt: 'look-alike' } });
    expect(report!.summary).toContain("looks like another organisation's name");
  });

  it('names a revoked TAO above the issuer, and marks a duplicate', async () => {
    await app.accredit('root', 'agency', { role: 'tao', legalName: 'Regional Agency' });
    const token = await app.credential('twin', await app.accredit('agency', 'twin', { legalName: 'Abo Univers1ty' }));
    await app.run(app.ask('chain.revoke', { as: 'root', did: 'agency' }));
    await stranger.ask('registry.sync', {});
    const [report] = await stranger.ask('verify.check', { text: token });
    expect(report!.chain).toMatchObject([{ nameDoubt: 'duplicate' }, { name: 'Regional Agency', status: 'fail' }]);
    expect(report!.code).toBe('ACCREDITATION_REVOKED');
    expect(report!.summary).toMatch(/"Regional Agency" .* same name/);
  });

  it('still names an issuer that was revoked', async () => {
    const token = await app.credential('abo', attributeId);
    await app.run(app.ask('chain.revoke', { as: 'root', did: 'VAT:FI02463121' }));
    const fresh = await appOn(new Workspace(), { network: app.sandbox.baseUrl });
    expect(await fresh.ask('verify.check', { text: token })).toMatchObject([
      { verdict: 'invalid', issuerName: { name: 'Åbo University' } },
    ]);
    expect(await found('FI02463121')).toMatchObject([{ name: 'Åbo University', roles: [] }]);
  });
});
