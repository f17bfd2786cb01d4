import { beforeAll, expect, it } from 'vitest';
import { readIssuerAttributes } from '@app/governance/accreditations/issuer-attributes';
import { slotIn } from '@app/governance/grant/status-entry';
import { CURRENT_VERSIONS } from '@shared/network';
import { call } from '@wiring/dispatch';
import { refusal } from '../../../support/refusal';
import { appOn, day } from '../chain/fixture';
import { colleagueOf, openOffice, type Office } from './office';

const as = 'ministry';
const [SUSPENDED, REVOKED] = ['ACCREDITATION_SUSPENDED', 'ACCREDITATION_REVOKED'];
const REFUSED = refusal('ACCREDITATION_UNCHANGEABLE', 'is suspended');

let office: Office;
/** It has the same keys and status lists, from a backup. */
let colleague: Awaited<ReturnType<typeof appOn>>;

beforeAll(async () => {
  office = await openOffice(CURRENT_VERSIONS);
  for (const name of ['inquiry', 'waiting', 'moved', 'closed', 'fraud'])
    await office.accredit(as, name, { expires: day(100), types: ['Diploma'] });
  colleague = await colleagueOf(office);
});

const suspend = (did: string, by: typeof colleague = office) => by.run(by.ask('endings.suspend', { as, did }));
const resume = (did: string, by: typeof colleague = office) => by.run(by.ask('endings.resume', { as, did }));
const verdictOn = async (did: string) => (await office.verdicts(await office.diploma(did)))[0];

async function whileFailing<Result>(match: string, work: () => Promise<Result>) {
  await office.sandbox.faults({ requests: [{ answer: 400, match }] });
  return work().finally(() => office.sandbox.faults({}));
}

it("signs nothing that would outlast a colleague's suspension", async () => {
  const did = 'inquiry';
  await suspend(did);
  const acts = {
    renew: () => colleague.ask('chain.renew', { as, did, expires: day(200) }),
    rename: () => colleague.ask('chain.rename', { as, did, legalName: 'Another name' }),
    narrow: () => colleague.ask('chain.narrow', { as, did, expires: day(50) }),
    reissue: () => colleague.ask('endings.reissue', { as, did }),
    accredit: () => colleague.ask('chain.accredit', { as, invitee: did, role: 'ti', types: ['Diploma'] }),
    above: () => colleague.ask('chain.accredit', { as: 'root', invitee: did, role: 'ti', types: ['Diploma'] }),
  };
  for (const [name, act] of Object.entries(acts)) await expect.soft(act(), name).rejects.toMatchObject(REFUSED);
  const file = colleague.file(`did,role,type,expires\n${did},ti,Diploma,${day(200)}`);
  expect((await colleague.ask('chain.apply', { as, file })).plan).toMatchObject({ actions: [], problems: [] });
});

it("lifts a colleague's suspension whole", async () => {
  await resume('inquiry', colleague);
  expect(await verdictOn('inquiry')).toBe('valid');
});

it('renews nothing while its status list cannot be read', async () => {
  const [held] = await readIssuerAttributes(office.context, office.didOf('waiting'));
  const renew = () => office.ask('chain.renew', { as, did: 'waiting', expires: day(200) });
  await expect(whileFailing(`${slotIn(held!.filed!.token)!.listId}-suspension`, renew)).rejects.toMatchObject(
    refusal('CHAIN_UNAVAILABLE', 'may be suspended'),
  );
});

it('carries out no review that a suspension has overtaken', async () => {
  const { review } = await colleague.ask('chain.narrow', { as, did: 'waiting', expires: day(50) });
  await suspend('waiting');
  await expect(colleague.run(review)).rejects.toMatchObject(REFUSED);
  expect(await office.held('waiting')).toMatchObject([{ state: 'suspended' }]);
});

it('does not suspend again what a colleague has resumed, when it next signs that list', async () => {
  expect(await verdictOn('inquiry')).toBe('valid');
});

it("carries out no retirement that would soften a colleague's revocation", async () => {
  const diploma = await office.diploma('fraud');
  const review = await office.ask('endings.retire', { as, did: 'fraud' });
  await colleague.run(colleague.ask('chain.revoke', { as, did: 'fraud' }));
  await expect.soft(office.run(review)).rejects.toMatchObject(refusal('REVOCATION_STANDS'));
  expect(await office.verdicts(diploma)).toEqual([REVOKED, REVOKED]);
});

it("retries no stopped retirement over a colleague's revocation of its second accreditation", async () => {
  const did = 'faculty';
  for (const type of ['Diploma', 'Transcript']) await office.accredit('root', did, { types: [type] });
  const review = await office.ask('endings.retire', { as: 'root', did });
  const second = review.steps.map(({ call }) => call?.method).lastIndexOf('setAttributeMetadata');
  const stop = new AbortController();
  const task = { signal: stop.signal, progress: ({ done }: { done?: number }) => done === second && stop.abort() };
  await expect(call(office.context, 'jobs.approve', { reviewId: review.id }, task)).rejects.toThrow();
  const [stopped] = (await office.ask('jobs.list', {})).items;
  expect((await office.held(did)).map(({ state }) => state)).toEqual(['revoked', 'active']);

  await colleague.run(colleague.ask('chain.revoke', { as: 'root', did: office.didOf(did) }));
  await expect(office.ask('jobs.retry', { jobId: stopped!.id })).rejects.toMatchObject(refusal('REVOCATION_STANDS'));
  expect((await office.held(did)).map(({ state }) => state)).toEqual(['revoked', 'revoked']);
  await office.ask('jobs.abandon', { jobId: stopped!.id });
});

it('does not claim to resume what is suspended in a list of the other workspace', async () => {
  const did = 'moved';
  const invitation = await colleague.send(colleague.ask('chain.renew', { as, did, expires: day(200) }));
  await colleague.accept({ invitation });
  await suspend(did, colleague);
  await expect(resume(did)).rejects.toMatchObject(refusal('GRANT_NOT_PERMITTED', 'does not keep'));
  await resume(did, colleague);
  expect(await verdictOn(did)).toBe('valid');
});

it("brings no milder ending back with a document that was drafted before a colleague's statement", async () => {
  const diploma = await office.diploma('closed');
  await office.run(office.ask('endings.retire', { as, did: 'closed' }));
  const change = { kind: 'addService', id: 'web', type: 'LinkedDomains', endpoint: 'https://example.org' } as const;
  const review = await office.ask('dids.change', { as, change });
  await expect(whileFailing('updateBaseDocument', () => suspend('university'))).rejects.toThrow();
  const [stopped] = (await office.ask('jobs.list', {})).items;

  await colleague.run(colleague.ask('chain.revoke', { as, did: 'closed' }));
  await office.ask('jobs.retry', { jobId: stopped!.id });
  expect.soft(await office.verdicts(diploma)).toEqual([REVOKED, REVOKED]);
  await expect.soft(office.run(review)).rejects.toMatchObject(refusal('DID_CHANGE_REFUSED', 'has changed'));
  expect(await office.verdicts(diploma)).toEqual([REVOKED, REVOKED]);
  expect(await verdictOn('university')).toBe(SUSPENDED);
});
