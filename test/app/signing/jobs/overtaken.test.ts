import { beforeAll, describe, expect, it } from 'vitest';
import { readIssuerAttributes } from '@app/governance/accreditations/issuer-attributes';
import { openJudge } from '@app/governance/accreditations/judge';
import { baseOf } from '@app/signing/identities/document-keys';
import { requireDocument } from '@app/governance/documents/own-document';
import { workspaceDatabase } from '@app/workspace/workspace-database';
import type { Input, Method } from '@shared/api/index';
import { CURRENT_VERSIONS } from '@shared/network';
import type { Review } from '@shared/review';
import { call } from '@wiring/dispatch';
import { detailsOf, storeInterrupted } from '../../../support/writer';
import { appOn, day } from '../../governance/chain/fixture';
import { colleagueOf, openOffice, type Office } from '../../governance/endings/office';

const REVOKED = ['ACCREDITATION_REVOKED', 'ACCREDITATION_REVOKED'];
const OVERTAKEN = { code: 'WRITE_OVERTAKEN' };

let office: Office;
/** It signs the root's transactions with the same key, and the ministry's with a key of its own. */
let colleague: Awaited<ReturnType<typeof appOn>>;
const diplomas: Record<string, string> = {};

beforeAll(async () => {
  office = await openOffice(CURRENT_VERSIONS);
  const issuers = { closed: 'ministry', fraud: 'ministry', merged: 'root', hacked: 'root' };
  for (const [name, as] of Object.entries(issuers)) {
    await office.accredit(as, name);
    diplomas[name] = await office.diploma(name);
    if (name !== 'fraud') await office.run(office.ask('endings.retire', { as, did: name }));
  }
  colleague = await colleagueOf(office);
  await colleague.run(colleague.ask('dids.change', { as: 'ministry', change: { kind: 'addKey', role: 'control' } }));
});

const service = (as: string, id: string) =>
  ({ as, change: { kind: 'addService', id, type: 'LinkedDomains', endpoint: 'https://example.org' } }) as const;
const retry = (jobId: string) => office.ask('jobs.retry', { jobId });
const revokeElsewhere = (as: string, did: string) => colleague.run(colleague.ask('chain.revoke', { as, did }));
const verdictsOn = (name: string) => office.verdicts(diplomas[name]!);

/** Gives a job whose first transaction is signed and stored, and was taken by no node. */
async function unsent<M extends Method>(method: M, input: Input<M>): Promise<string> {
  // A context that has just written would put the refusal down to lag, and wait.
  const { ask, run } = await appOn(office.workspace);
  const review = (await ask(method, input)) as Review;
  await office.sandbox.faults({ requests: [{ answer: 400, match: 'sendSignedTransaction' }] });
  await expect(run(review)).rejects.toMatchObject({ code: 'REQUEST_REFUSED' });
  await office.sandbox.faults();
  expect((await detailsOf(office.context, review.id)).job.stage).toBe('signed');
  return review.id;
}

describe('a signed write whose nonce is still free', () => {
  it('is sent as it stands while the document is the same', async () => {
    const id = await unsent('dids.change', service('ministry', 'web'));
    const hashes = async () => (await detailsOf(office.context, id)).steps.map(({ hash }) => hash);
    const signed = await hashes();
    expect((await retry(id)).state).toBe('done');
    expect(await hashes()).toEqual(signed);
  });

  it("is not sent over a colleague's statement, and its act can be done again", async () => {
    const input = { as: 'ministry', did: 'university' };
    const id = await unsent('endings.suspend', input);
    await revokeElsewhere('ministry', 'closed');
    await expect.soft(retry(id)).rejects.toMatchObject(OVERTAKEN);
    expect(await verdictsOn('closed')).toEqual(REVOKED);

    await office.ask('jobs.abandon', { jobId: id });
    await office.run(office.ask('endings.suspend', input));
    expect(await verdictsOn('closed')).toEqual(REVOKED);
    expect(await office.held('university')).toMatchObject([{ state: 'suspended' }]);
  });

  it('is not sent again if the ledger loses it and a colleague writes meanwhile', async () => {
    await office.sandbox.faults({ holdMining: true });
    const review = await office.ask('dids.change', service('ministry', 'lost'));
    const stop = new AbortController();
    const task = { signal: stop.signal, progress: () => undefined };
    const running = call(office.context, 'jobs.approve', { reviewId: review.id }, task);
    const stage = async () => (await detailsOf(office.context, review.id)).job.stage;
    await expect.poll(stage, { timeout: 20_000 }).toBe('sent');
    stop.abort();
    await expect(running).rejects.toMatchObject({ code: 'CANCELLED' });
    await office.sandbox.emptyPool();
    await office.sandbox.faults();

    await colleague.run(colleague.ask('dids.change', service('ministry', 'theirs')));
    await expect(retry(review.id)).rejects.toMatchObject(OVERTAKEN);
    await office.ask('jobs.abandon', { jobId: review.id });
  });

  it("does not turn a colleague's revocation into a retirement", async () => {
    const id = await unsent('endings.retire', { as: 'ministry', did: 'fraud' });
    await revokeElsewhere('ministry', 'fraud');
    await expect.soft(retry(id)).rejects.toMatchObject({ code: 'REVOCATION_STANDS' });
    expect(await verdictsOn('fraud')).toEqual(REVOKED);
    await office.ask('jobs.abandon', { jobId: id });
  });
});

describe('a write that is signed anew', () => {
  it('is checked again when another job of this workspace took its nonce', async () => {
    const id = await unsent('dids.change', service('root', 'web'));
    await office.invite('root', { create: 'newcomer' });
    await revokeElsewhere('root', 'merged');
    await expect.soft(retry(id)).rejects.toMatchObject({ code: 'DID_CHANGE_REFUSED' });
    expect(await verdictsOn('merged')).toEqual(REVOKED);
  });

  it('does not replace what a colleague has stated about the same ending', async () => {
    const id = await unsent('chain.revoke', { as: 'root', did: 'hacked', compromisedSince: day(-1) });
    await revokeElsewhere('root', 'hacked');
    // As the watch leaves a transaction whose nonce was taken elsewhere.
    workspaceDatabase(office.context)
      .prepare("UPDATE job_step SET stage = 'dropped', watched = 0 WHERE job_id = ? AND stage = 'signed'")
      .run(id);
    await expect.soft(retry(id)).rejects.toMatchObject(OVERTAKEN);
    const { usual } = await office.reports(diplomas.hacked!);
    expect(usual.chain?.[0]?.ending?.kind).toBe('revoked');
    await office.ask('jobs.abandon', { jobId: id });
  });
});

it('does not bring back the new key of a rotation that was stolen meanwhile', async () => {
  const as = 'robbed';
  await office.accredit('ministry', as);
  const id = await unsent('dids.rotate', { as, key: 'signing' });
  const keys = async () => (await office.ask('identities.get', { name: as })).keys;
  const stolen = (await keys()).find(({ state }) => state === 'pending')!.id;
  await office.run(office.ask('dids.stolen', { as, keys: ['all'], evict: true }));

  await expect(retry(id)).rejects.toMatchObject({ code: 'DID_CHANGE_REFUSED' });
  expect((await keys()).find(({ id }) => id === stolen)?.state).toBe('retired');
  expect((await office.ask('dids.show', { did: as })).keys.map(({ id }) => id)).not.toContain(stolen);
});

it("carries out no first grant that a colleague's grant and revocation have overtaken", async () => {
  await office.accredit('root', 'second');
  const { review } = await office.ask('chain.accredit', {
    as: 'ministry',
    invitee: 'second',
    role: 'ti',
    types: ['Diploma'],
  });
  const did = office.didOf('second');
  await office.accept({ text: await colleague.exported(await colleague.invite('ministry', did)) });
  await revokeElsewhere('ministry', did);
  await expect(office.run(review)).rejects.toMatchObject({ code: 'REVOCATION_STANDS' });
  await office.ask('jobs.abandon', { jobId: review!.id });
});

it("clears no bit of a colleague's later suspension", async () => {
  const input = { as: 'ministry', did: 'university' };
  const review = await office.ask('endings.resume', input);
  for (const act of ['endings.resume', 'endings.suspend'] as const) await colleague.run(colleague.ask(act, input));
  await expect(office.run(review)).rejects.toMatchObject({ code: 'DID_CHANGE_REFUSED' });
  const [held] = await readIssuerAttributes(office.context, office.didOf('university'));
  expect(await (await openJudge(office.context)).suspensionBit(held!)).toEqual({ isSet: true });
});

it('ends no key on a retry if the other has been ended since', async () => {
  const as = 'careful';
  await office.accredit('ministry', as);
  await office.run(office.ask('dids.change', { as, change: { kind: 'addKey', role: 'control' } }));
  const { keys } = await office.ask('identities.get', { name: as });
  const [first, second] = keys.filter(({ role }) => role === 'control').map(({ id }) => id);
  const ending = (key: string) => ({ as, change: { kind: 'revokeKey', key } }) as const;

  const { ask, run } = await appOn(office.workspace);
  const review = await ask('dids.change', ending(first!));
  await office.sandbox.faults({ requests: [{ answer: 400, match: 'revokeVerificationMethod' }] });
  await expect(run(review).finally(() => office.sandbox.faults())).rejects.toMatchObject({ code: 'REQUEST_REFUSED' });
  await office.run(office.ask('dids.change', ending(second!)));
  await expect(retry(review.id)).rejects.toMatchObject({ code: 'LOCK_OUT' });
  await office.ask('jobs.abandon', { jobId: review.id });
});

it('writes a document that the first release stored, unless that would drop statements', async () => {
  async function resumed(name: string) {
    const signer = { name, did: office.didOf(name) };
    const base = {
      ...baseOf(await requireDocument(office.context, signer)),
      service: undefined,
      alsoKnownAs: ['urn:a'],
    };
    const args = { did: signer.did, baseDocument: JSON.stringify(base) };
    const call = { service: 'didRegistry', method: 'updateBaseDocument', args } as const;
    storeInterrupted(office.context, [{ kind: 'transaction', signer, call }]);
    return office.ask('jobs.resume', {});
  }
  expect(await resumed('university')).toMatchObject([{ state: 'done' }]);
  expect(await resumed('ministry')).toMatchObject([{ state: 'stopped', error: OVERTAKEN }]);
});
