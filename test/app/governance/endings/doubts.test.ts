import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, it } from 'vitest';
import { readIssuerAttributes } from '@app/governance/accreditations/issuer-attributes';
import { keyDidOf } from '@app/governance/documents/registered-keys';
import { slotIn } from '@app/governance/grant/status-entry';
import { ebsiReader } from '@app/mirror/clients';
import { didToTrust } from '@app/signing/identities/did-to-trust';
import { fileExchange } from '@app/workspace/files/exchange';
import { OLDER_VERSIONS } from '@shared/network';
import { readFiledBody } from '@trust/chain/filed-body';
import { refusal } from '../../../support/refusal';
import { Workspace } from '../../../support/workspace';
import { appOn, day } from '../chain/fixture';
import { ebsiAccepts, openOffice, type Office } from './office';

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
  await office.accredit('root', 'agency', { role: 'tao' });
  const id = await office.accredit('agency', 'school');
  const diploma = await office.credential('school', id);
  await sleep(2100);
  await office.run(office.ask('dids.stolen', { as: 'agency', keys: ['signing'] }));
  const termOf = async () =>
    readFiledBody((await ebsiReader(office.context).attribute(office.didOf('school'), id))!.body)!;
  const before = await termOf();
  const { review, invitations } = await office.ask('campaign.start', { as: 'agency', kind: 'resign' });
  await office.run(review);
  await office.accept({ invitation: invitations[0] });
  const after = await termOf();
  expect(after.issuedAt! - before.issuedAt!).toBeGreaterThanOrEqual(2);
  expect(after.validity.from!.seconds).toBeLessThan(after.issuedAt! - 1);
  expect(await office.verdicts(diploma)).toEqual(['valid', 'valid']);
  expect(await ebsiAccepts(office, diploma)).toBe(true);

  await office.run(office.ask('endings.retire', { as: 'agency', did: 'school' }));
  for (const reader of [office.stranger, office])
    expect(await office.verdicts(diploma, {}, reader)).toEqual(['ACCREDITATION_RETIRED', 'valid']);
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
