import { randomUUID } from 'node:crypto';
import { afterEach, beforeAll, describe, expect, it } from 'vitest';
import { decisionEvent } from '@app/timestamps/cases/decisions';
import { eventMetadata } from '@app/timestamps/cases/formats';
import { referencesOf } from '@ebsi/references';
import type { Input } from '@shared/api/index';
import { activeKey } from '@shared/identity';
import { createOnboarding } from '@trust/create/accreditation';
import { refusal } from '../../support/refusal';
import { inDays, startSandbox, type TestSandbox } from '../../support/sandbox';
import { openApp, reverted, visitorOf, type TestApp } from './fixture';

const hex = (text: string) => Buffer.from(text).toString('hex');

let sandbox: TestSandbox;
let app: TestApp;

beforeAll(async () => {
  sandbox = await startSandbox();
  app = await openApp(sandbox);
  await app.ask('identities.create', { name: 'inspector', method: 'key', algorithm: 'ES256K' });
});
afterEach(() => sandbox.faults());

const allow = (party: string, allowed = true, as = 'support-office') => app.ask('cases.allow', { as, party, allowed });
const open = async (input: Partial<Input<'cases.open'>> = {}) =>
  (
    (await app.sign(app.ask('cases.open', { as: 'ministry', title: randomUUID(), ...input }))).result as {
      id: string;
    }
  ).id;
const event = (id: string, as: string, input: Partial<Input<'cases.addEvent'>> = {}) =>
  app.ask('cases.addEvent', { as, id, title: `By ${as}`, ...input });
const grant = (id: string, as: string, party: string, permission: 'write' | 'delegate' = 'write') =>
  app.ask('cases.grant', { as, id, party, permission });

/** Sends ministry's call as another organisation, in that one's own name. */
const insteadOfMinistry = (name: string, planned: Parameters<TestApp['sendAs']>[1]) =>
  app.sendAs(name, planned, (json) =>
    json.replaceAll(hex(app.did('ministry')), hex(app.did(name))).replaceAll(app.did('ministry'), app.did(name)),
  );

describe.each(['v2', 'v1'] as const)('Track and Trace %s', (trackAndTrace) => {
  beforeAll(async () => {
    app = await openApp(sandbox, { trackAndTrace });
  });

  it('lets only holders of the policy allow creators, and only those create', async () => {
    await expect(open()).rejects.toMatchObject(refusal('CASE_NOT_ALLOWED'));
    expect(await app.ask('cases.mayOpen', { as: 'ministry' })).toEqual({
      allowed: false,
      authoriser: 'support-office',
    });
    await expect(allow('ministry', true, 'root')).rejects.toMatchObject(refusal('POLICY_MISSING'));
    expect(await app.methodsOf(allow('ministry'))).toEqual(['authoriseDid']);
    expect(await allow('ministry')).toEqual({});

    // An access token outlives the right that it was given for, so the contract has the last word.
    const address = activeKey(await app.ask('identities.get', { name: 'root' }), 'control')!.address!.toLowerCase();
    await sandbox.plant({ policies: [{ address, names: ['TNT:authoriseDid'] }] });
    await app.sign(allow('root', true, 'root'));
    const lateAllowance = await allow('university', true, 'root');
    await sandbox.plant({ policies: [{ address, names: [] }] });
    await expect(app.sign(lateAllowance)).rejects.toMatchObject(reverted('TNT:authoriseDid'));

    expect(await app.methodsOf(app.ask('cases.open', { as: 'root', title: 'Early' }))).toEqual(['createDocument']);
    const lateCase = await app.ask('cases.open', { as: 'root', title: 'Late' });
    await app.sign(allow('root', false));
    await expect(app.sign(lateCase)).rejects.toMatchObject(reverted('may not create documents'));
  });

  it('runs each method for whoever is entitled, and reverts it for another', async () => {
    const id = await open({ title: 'Review', text: 'Two\nlines' });
    const changes = {
      grantAccess: [() => grant(id, 'ministry', 'university'), 'creator or a delegate'],
      writeEvent: [() => event(id, 'ministry'), 'those it lets write'],
      revokeAccess: [() => app.ask('cases.revoke', { as: 'ministry', id, party: 'university' }), 'must revoke it'],
      removeDocument: [() => app.ask('cases.remove', { as: 'ministry', id }), 'does not control'],
    } as const;
    for (const [method, [plan, words]] of Object.entries(changes)) {
      await expect(insteadOfMinistry('root', plan())).rejects.toMatchObject(reverted(words));
      expect(await app.methodsOf(plan())).toEqual([method]);
    }
    expect(await app.ask('cases.get', { id: id.slice(2, 10) })).toMatchObject({
      description: 'Two\nlines',
      events: [{ title: 'By ministry', time: { source: 'block', block: expect.any(Number) } }],
      missingSince: expect.any(String),
    });
    await expect(event(id, 'ministry')).rejects.toMatchObject(refusal('CASE_UNKNOWN'));
    await expect(open({ id })).rejects.toMatchObject(refusal('CASE_CHANGE_REFUSED'));
  });

  it('keeps a case file among a creator, a delegate and a did:key, and another workspace reads it offline', async () => {
    const at = '2024-02-07T13:39:40.000Z';
    const id = await open({ title: 'Inspection', at });
    await app.sign(grant(id, 'ministry', 'university', 'delegate'));
    await expect(event(id, 'university')).rejects.toMatchObject(refusal('CASE_CHANGE_REFUSED', 'itself'));
    await expect(grant(id, 'university', 'root', 'delegate')).rejects.toMatchObject(
      refusal('CASE_CHANGE_REFUSED', 'appoint'),
    );
    await expect(grant(id, 'university', 'student')).rejects.toMatchObject(refusal('ACCOUNT_UNSUITABLE'));
    await app.sign(grant(id, 'university', 'inspector'));
    await expect(app.ask('cases.revoke', { as: 'ministry', id, party: 'inspector' })).rejects.toMatchObject(
      refusal('CASE_CHANGE_REFUSED', 'who granted'),
    );

    const file = await app.file('hello');
    expect(await app.methodsOf(event(id, 'inspector', { file, at, proof: 'ab'.repeat(32), origin: 'Campus' }))).toEqual(
      ['writeEvent'],
    );
    await expect(event(id, 'ministry', { file })).rejects.toMatchObject(
      refusal('CASE_CHANGE_REFUSED', 'this file already'),
    );
    await app.sign(event(id, 'ministry', { title: undefined, metadata: '{"ok":true}', reference: 'event-1' }));

    const visitor = await visitorOf(sandbox.baseUrl);
    await expect(visitor.ask('cases.get', { id, offline: true })).rejects.toMatchObject(refusal('NOT_MIRRORED'));
    expect(await visitor.ask('cases.list', { of: app.did('inspector') })).toMatchObject({ items: [{ id }] });
    await visitor.ask('copies.sync', {});
    const requests = await sandbox.countRequests(async () =>
      expect(await visitor.ask('cases.get', { id: 'Inspection', offline: true })).toMatchObject({
        source: 'mirror',
        opened: { at, source: 'external' },
        accesses: [
          { permission: 'creator' },
          { permission: 'delegate' },
          { did: app.did('inspector'), grantedBy: app.did('university') },
        ],
        events: [
          {
            sender: app.did('inspector'),
            origin: 'Campus',
            fileHash: expect.stringMatching(/^0x2cf24dba/),
            time: { at, source: 'external' },
          },
          {
            id: '0xed6ad15d079dc4105ec10743fd8b5b7bcba458be8b13491560ee91067c635a1c',
            title: 'event-1',
            text: '{"ok":true}',
          },
        ],
      }),
    );
    expect(requests).toEqual({});

    const revocation = await app.ask('cases.revoke', {
      as: 'ministry',
      id,
      party: 'university',
      permission: 'delegate',
    });
    expect(revocation.changes.map(({ subject }) => subject.split(' ')[0])).toEqual(['university', 'inspector']);
    await app.sign(revocation);
    await expect(event(id, 'inspector')).rejects.toMatchObject(refusal('CASE_CHANGE_REFUSED', 'may not write'));
  });
});

it('takes the authorisation to onboard from a file where the signer is no TAO', async () => {
  const { did, keys } = await app.ask('identities.get', { name: 'university' });
  await sandbox.plant({ policies: [{ address: keys[0]!.address!.toLowerCase(), names: ['TNT:authoriseDid'] }] });
  await expect(allow('university', true, 'university')).rejects.toMatchObject(refusal('CASE_CHANGE_REFUSED', 'no TAO'));
  const { organisation, attributeId: issuerAttributeId } = sandbox.supportOffice;
  const draft = {
    references: referencesOf(sandbox),
    subject: did,
    issuerAttributeId,
    issuedAt: inDays(-1),
    expiresAt: inDays(1),
  };
  const wrapped = (await createOnboarding(organisation, draft)).replace(/.{76}/g, '$&\r\n');
  const credential = await app.file(Buffer.from(`\uFEFF${wrapped}\r\n`, 'utf16le'));
  await app.sign(app.ask('cases.allow', { as: 'university', party: 'university', credential }));
  expect(await app.ask('cases.mayOpen', { as: 'university' })).toEqual({ allowed: true });
});

it('signs by the one path: an altered transaction is refused, and a true one is journalled', async () => {
  const id = await open();
  const plans = [
    () => event(id, 'ministry'),
    async () => app.ask('timestamps.add', { as: 'ministry', files: [await app.file()] }),
  ];
  for (const plan of plans) {
    await sandbox.faults({ alterBuilt: 'data' });
    await expect(app.sign(plan())).rejects.toMatchObject(refusal('TRANSACTION_ALTERED'));
    await sandbox.faults({ dropTransactions: 1, readLagMs: 200 });
    const job = await app.sign(plan());
    const { steps } = await app.ask('jobs.get', { jobId: job.id });
    const { items } = await app.ask('jobs.journal', { search: job.id });
    expect(items.filter(({ kind }) => kind === 'transaction').map(({ digest }) => digest)).toEqual([steps[0]?.hash]);
  }
});

it('lists the others although one case file cannot be read', async () => {
  const [broken, sound] = [await open(), await open()];
  await sandbox.faults({ requests: [{ answer: 400, match: `/documents/${broken}` }] });
  const visitor = await visitorOf(sandbox.baseUrl);
  expect((await visitor.ask('copies.sync', {})).gaps).toEqual([expect.stringContaining(broken)]);
  expect((await visitor.ask('cases.list', { offline: true })).items.map(({ id }) => id)).toContain(sound);
  expect(await app.ask('cases.list', {})).toMatchObject({
    problem: expect.stringContaining('1 case file could not be read'),
  });
});

it('warns that the words are public, and counts their bytes', async () => {
  const id = await open();
  for (const review of [await event(id, 'ministry'), await app.ask('cases.open', { as: 'ministry', title: 'x' })])
    expect(review.warnings.join()).toContain('Anyone can read this, for good');
  await app.sign(event(id, 'ministry', { title: undefined, metadata: 'é'.repeat(2000) }));
  await expect(event(id, 'ministry', { title: undefined, metadata: `${'é'.repeat(2000)}.` })).rejects.toMatchObject(
    refusal('LIMIT_EXCEEDED', ' 1 byte '),
  );
  await expect(event(id, 'ministry', { proof: 'ab'.repeat(32) })).rejects.toMatchObject(
    refusal('INVALID_INPUT', 'proof'),
  );
});

it("records an accreditation's decisions once each, and does not believe an invented one", async () => {
  const id = await open({ about: { party: 'university' } });
  const decisions = () => app.ask('cases.addDecisions', { as: 'ministry', id });
  expect(await decisions()).toEqual({});
  const invented = eventMetadata.text({
    title: 'Accreditation revoked',
    decision: { revisionId: 'ab'.repeat(32), by: app.did('root') },
  });
  await app.sign(
    event(id, 'ministry', { title: undefined, metadata: invented, reference: `revision:${'ab'.repeat(32)}` }),
  );
  await app.sign(app.ask('chain.revoke', { as: 'ministry', did: 'university', reason: 'A private reason' }));
  await app.sign(decisions());

  const file = await app.ask('cases.get', { id });
  expect(file.events.map(({ title, decision }) => `${title}: ${decision}`)).toEqual([
    'Invited as TI: confirmed',
    'Accreditation as TI accepted: confirmed',
    'Accreditation revoked: unconfirmed',
    'Accreditation revoked: confirmed',
  ]);
  expect(JSON.stringify(file)).not.toContain('private');
  const twin = await app.ask('cases.open', { as: 'ministry', about: { party: 'university' } });
  expect(twin.warnings.join()).toContain(id);
});

it('does not let a writer keep a decision out by taking its reference, or have one confirmed twice', async () => {
  const id = await open({ about: { party: 'university' }, decisions: false });
  const { decisions } = await app.ask('cases.get', { id });
  const [first, last] = [decisionEvent(decisions[0]!), decisionEvent(decisions.at(-1)!)];
  await app.sign(event(id, 'ministry', { title: 'All is well', reference: last.reference }));
  expect((await app.ask('cases.get', { id })).decisions.filter(({ recorded }) => recorded)).toEqual([]);

  await app.sign(app.ask('cases.addDecisions', { as: 'ministry', id }));
  await app.sign(event(id, 'ministry', { title: undefined, ...first, reference: `${first.reference}/2` }));
  expect((await app.ask('cases.get', { id })).events.map(({ title, decision }) => `${title}: ${decision}`)).toEqual([
    'All is well: unconfirmed',
    'Invited as TI: confirmed',
    'Accreditation as TI accepted: confirmed',
    'Accreditation revoked: confirmed',
    'Invited as TI: unconfirmed',
  ]);
  expect(await app.ask('cases.addDecisions', { as: 'ministry', id })).toEqual({});
});

it("shows the whole of another program's metadata and references", async () => {
  const long = `${'Keep below 8 degrees. '.repeat(5)}\nThe end`;
  const id = await open({ title: undefined, metadata: long });
  await app.sign(event(id, 'ministry', { title: undefined, metadata: 'Arrived', reference: long }));
  expect(await app.ask('cases.get', { id })).toMatchObject({
    description: long,
    events: [{ text: `${long}\nArrived` }],
  });
  const short = await open({ title: undefined, metadata: 'Shipment 1' });
  expect(await app.ask('cases.get', { id: short })).toMatchObject({ title: 'Shipment 1', description: undefined });
});

it('names the case files whose ids start alike, and counts one that fits twice once', async () => {
  const ids = [await open({ id: 'a1b2c3d4'.padEnd(64, '1') }), await open({ id: 'a1b2c3d4'.padEnd(64, '2') })];
  const { remedy } = await app.ask('cases.get', { id: 'a1b2c3d4' }).catch((error) => error);
  for (const id of ids) expect(remedy).toContain(`${id}, opened by ministry`);
  const id = await open({ id: 'feedbeef'.repeat(8), title: 'feedbeef' });
  expect((await app.ask('cases.get', { id: 'feedbeef' })).id).toBe(id);
});

it('falls back to the mirror, and does not take an outage for a removal', async () => {
  const id = await open();
  await sandbox.faults({ requests: [{ answer: 404, match: '/track-and-trace/' }] });
  expect(await app.ask('cases.get', { id })).toMatchObject({
    source: 'mirror',
    problem: expect.any(String),
    missingSince: undefined,
  });
  expect((await app.ask('cases.list', {})).items.map((item) => item.id)).toContain(id);
  await expect(app.ask('cases.mayOpen', { as: 'ministry' })).rejects.toMatchObject({ kind: 'unavailable' });
  expect((await app.ask('copies.sync', {})).gaps).toEqual([
    expect.stringContaining('Track and Trace was not mirrored'),
  ]);
});

it('says so when another document has taken the id of a removed one', async () => {
  const id = await open({ title: 'Original' });
  await app.sign(event(id, 'ministry'));
  await app.sign(app.ask('cases.remove', { as: 'ministry', id }));
  const planned = app.ask('cases.open', { as: 'ministry', title: 'Impostor' });
  await app.sendAs('ministry', planned, (json) => json.replace(/0x[\da-f]{64}/, id));
  expect(await app.ask('cases.get', { id })).toMatchObject({
    title: 'Impostor',
    events: [],
    replaces: { title: 'Original' },
  });
});
