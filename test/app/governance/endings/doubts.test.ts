import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, it } from 'vitest';
import { readIssuerAttributes } from '@app/governance/accreditations/issuer-attributes';
import { fileStep } from '@app/governance/accreditations/registry-calls';
import { keyDidOf } from '@app/governance/documents/registered-keys';
import { slotIn } from '@app/governance/grant/status-entry';
import { ebsiReader } from '@app/mirror/clients';
import { didToTrust } from '@app/signing/identities/did-to-trust';
import { runProposal } from '@app/signing/jobs/approve';
import { fileExchange } from '@app/workspace/files/exchange';
import { referencesOf } from '@ebsi/references';
import { OLDER_VERSIONS } from '@shared/network';
import { createAccreditation } from '@trust/create/accreditation';
import { refusal } from '../../../support/refusal';
import { DIPLOMA, inDays } from '../../../support/sandbox';
import { Workspace } from '../../../support/workspace';
import { appOn, day } from '../chain/fixture';
import { openOffice, type Office } from './office';

const as = 'ministry';
let office: Office;
beforeAll(async () => void (office = await openOffice(OLDER_VERSIONS)));

const withClock = (offsetMs: number) => appOn(office.workspace, { now: () => new Date(Date.now() + offsetMs) });

async function withoutListOf<Result>(name: string, work: () => Promise<Result>) {
  const [held] = await readIssuerAttributes(office.context, office.didOf(name));
  const match = `${slotIn(held!.filed!.token)!.listId}-suspension.jwt`;
  await office.sandbox.faults({ requests: [{ answer: 'ledger-failure', match }] });
  return work().finally(() => office.sandbox.faults({}));
}

it('trusts a name only by its own records, or by a sound chain under a pinned root', async () => {
  await office.accredit(as, 'abo', { legalName: 'Åbo Akademi' });
  const did = office.didOf('abo');
  const reader = await appOn(new Workspace(), { network: office.sandbox.baseUrl });
  const trusted = async () => {
    await reader.ask('registry.sync', {});
    return didToTrust(reader.context, 'Åbo Akademi');
  };
  await expect(trusted()).rejects.toMatchObject(refusal('PARTY_UNKNOWN', did));
  await reader.ask('networks.pinRoot', { root: office.didOf('root') });
  expect(await trusted()).toBe(did);
  await office.run(office.ask('chain.revoke', { as, did }));
  await expect(trusted()).rejects.toMatchObject(refusal('PARTY_UNKNOWN', did));
  await reader.ask('registry.annotate', { did, name: 'Åbo Akademi' });
  expect(await trusted()).toBe(did);
});

it('renews no expired accreditation whose suspension cannot be read', async () => {
  await office.accredit(as, 'lapsed', { expires: day(10) });
  const later = await withClock(20 * 86_400_000);
  const renew = () =>
    later.ask('campaign.start', { as, kind: 'renew', dids: [office.didOf('lapsed')], expires: day(200) });
  expect(await renew()).toMatchObject({ skipped: [], invitations: { length: 1 } });
  await expect(withoutListOf('lapsed', renew)).rejects.toMatchObject(
    refusal('CHAIN_UNAVAILABLE', 'could not be checked'),
  );
});

it('accepts under accredited-when-issued what was issued before a voided key’s work was signed again', async () => {
  const issuerAttributeId = await office.accredit('root', 'agency', { role: 'tao' });
  const id = await office.accredit('agency', 'school');
  const school = { did: office.didOf('school'), name: 'school' };
  const expiresAt = inDays(100);
  async function signFrom(issuedAt: Date) {
    const terms = { grants: [DIPLOMA], issuedAt, expiresAt, issuerAttributeId, reservedAttributeId: id };
    const draft = {
      ...terms,
      references: referencesOf(office.context.network),
      role: 'TI',
      subject: school.did,
    } as const;
    const body = await createAccreditation(await office.signer('agency'), draft);
    const steps = [fileStep(school, id, body, { isFirst: false })];
    await runProposal(office.context, { title: 'File', summary: '', steps });
  }
  await signFrom(inDays(-1));
  // A block may be a second ahead. The new term must begin more than the allowance for clocks after this date.
  const diploma = await (await withClock(-59_000)).credential('school', id);
  const recent = await office.credential('school', id);
  await sleep(2100);
  await office.run(office.ask('dids.stolen', { as: 'agency', keys: ['signing'] }));
  await signFrom(new Date());
  expect(await office.verdicts(diploma)).toEqual(['valid', 'valid']);
  expect(await office.verdicts(diploma, {}, office)).toEqual(['valid', 'valid']);
  await office.run(office.ask('endings.retire', { as: 'agency', did: 'school' }));
  for (const reader of [office.stranger, office])
    expect(await office.verdicts(recent, {}, reader)).toEqual(['ACCREDITATION_RETIRED', 'valid']);
});

it('revokes both of two accreditations or neither, whichever the node denies', async () => {
  const organisation = (await office.signer(as)) as any;
  const ministry = { organisation, attributeId: await office.latestOf(as), rootTao: office.didOf('root') };
  for (const times of [1, 2, 1000]) {
    // Planted, so that only the node's own list says that there are two.
    const first = await office.sandbox.accredit(ministry);
    const { did } = await office.sandbox.accredit(ministry, { organisation: first.organisation });
    const [id] = (await ebsiReader(office.context).attributeIds(did))!;
    await office.sandbox.faults({ requests: [{ answer: 'ledger-failure', match: `/attributes/${id}`, times }] });
    const outcome = await office.ask('chain.revoke', { as, did }).then(
      ({ transactionCount }) => transactionCount,
      ({ code }) => code,
    );
    await office.sandbox.faults({});
    expect(outcome, `denied ${times} times`).toBe(times === 1 ? 2 : 'NETWORK_UNAVAILABLE');
  }
});

it('keeps a recovery key’s DID that the former holder registered only when told to', async () => {
  const [did, passphrase] = [office.didOf('university'), 'kept in the safe'];
  await office.run(office.ask('handover.replace', { as: did }));
  const recovery = await office.ask('handover.makeRecoveryKey', { as: did, passphrase });
  const added = await office.run(office.ask('handover.addRecoveryKey', { as: did, file: recovery, passphrase }));
  const { keyId } = added.result as { keyId: string };
  const next = await appOn(new Workspace(), { network: office.sandbox.baseUrl });
  await next.ask('handover.request', { name: 'university', did });
  const card = office.file(next.textOf((await next.ask('identities.card', { name: did })).file));
  await office.run(office.ask('handover.grant', { as: did, card }));
  const packed = (await office.ask('handover.file', { as: did }))!;
  const file = fileExchange(next.context).admit(fileExchange(office.context).pathOf(packed), packed.name);

  const controller = keyDidOf(did, keyId);
  const finish = (...keep: string[]) => next.ask('handover.finish', { as: did, file, keep });
  await expect(finish(keyId)).rejects.toMatchObject(refusal('DID_CHANGE_REFUSED', controller));
  await next.run(finish(keyId, controller));
  expect((await next.ask('handover.proof', { as: did }))!.proof.checks).toContainEqual({
    status: 'warning',
    message: expect.stringContaining(`controller ${controller} was kept`),
  });
});

it("replaces its keys while another accreditor's status list cannot be read", async () => {
  for (const accreditor of [as, 'root']) await office.accredit(accreditor, 'twice');
  const { warnings } = await withoutListOf('twice', () => office.ask('handover.replace', { as: 'root' }));
  expect(warnings).toContainEqual(expect.stringContaining('twice is not signed again'));
});

it('signs nothing again after a theft while its suspension cannot be read', async () => {
  await office.accredit(as, 'robbed');
  await office.run(office.ask('dids.stolen', { as, keys: ['signing'] }));
  const resign = () => office.ask('campaign.start', { as, kind: 'resign', dids: [office.didOf('robbed')] });
  expect(await withoutListOf('robbed', resign)).toMatchObject({ skipped: { length: 1 }, invitations: [] });
  expect(await resign()).toMatchObject({ skipped: [], invitations: { length: 1 } });
});
