import { cpSync, rmSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { takeNews } from '@app/admin/watch/news';
import { syncMirror } from '@app/mirror/sync/sync-mirror';
import { transactionSigner } from '@app/signing/identities/signers';
import { signVote } from '@app/signing/identities/votes';
import { workspaceKeyring } from '@app/signing/identities/workspace-keyring';
import { runProposal } from '@app/signing/jobs/approve';
import { proposalOf } from '@app/signing/jobs/propose';
import { entryHash } from '@app/signing/journal';
import { actionTitle } from '@app/signing/steps/action-titles';
import { actsOf } from '@app/signing/teams/acts';
import { unwatchedTask } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { knownIdentity } from '@app/workspace/stores/identities';
import { outbox } from '@app/workspace/stores/outbox';
import * as deployments from '@ebsi/contracts/deployments';
import { revealSecret } from '@keys/secrets';
import type { Input } from '@shared/api/index';
import { effectsOf } from '@shared/endings';
import { orNothing } from '@shared/errors/index';
import { CORE_VERSIONS, CURRENT_VERSIONS } from '@shared/network';
import type { Review } from '@shared/review';
import { findAction } from '@wiring/actions';
import { serveIn, stranger } from '../../../issuance/support/service';
import { refusal } from '../../../support/refusal';
import { startSandbox } from '../../../support/sandbox';
import { Workspace } from '../../../support/workspace';
import { appOn } from '../chain/fixture';
import { colleague, executed, exported, mailed, PASSPHRASE, proposed, type Place } from './office';

type Colleague = Awaited<ReturnType<typeof colleague>>;
const NEEDED = refusal('APPROVALS_NEEDED');

it('has words for every step that a job can hold', async () => {
  const areas = import.meta.glob('/electron/app/**/actions.ts', { eager: true, import: 'actions' });
  const names = Object.values(areas).flatMap((actions) => Object.keys(actions));
  expect(names).toContain('chain.invite');
  await Promise.all(names.map(findAction));
  // With no input, wording a known step may fail, but it does not come back empty.
  const isUnknown = (action: string) => orNothing(() => actionTitle({ action }, {}) === undefined) === true;
  expect(isUnknown('chain.other')).toBe(true);
  for (const name of names) expect(isUnknown(name), name).toBe(false);
});

describe.each([
  ['the legacy APIs', CURRENT_VERSIONS, true],
  ['Core', CORE_VERSIONS, false],
])('a rule of two on %s', (_, versions, isThorough) => {
  let app: Place, bob: Colleague, carol: Colleague, network: string, copy: Place;
  let earlierBackup: string, earlierJob: string;
  let skew = 0;

  const team = (change: Input<'approvals.changeTeam'>['change'], as = 'ministry') =>
    app.ask('approvals.changeTeam', { as, change });
  const revoke = (did: string, place = app) => place.ask('chain.revoke', { as: 'ministry', did });
  const stateOf = async (did: string) => (await app.held(did)).at(-1)!.state;
  const byTwo = async (review: Review | Promise<Review>) =>
    executed(app, await bob.approve(await proposed(app, review)));
  const read = (text: string, place: Place = bob) => place.ask('approvals.read', { source: mailed(place, text) });
  const stamp = async (place: Place, content: string) =>
    (await place.ask('timestamps.add', { as: 'ministry', files: [place.file(content)] })).review!;
  // What no generation changes runs on one.
  const thorough = (name: string, test: () => Promise<void>) => isThorough && it(name, test);

  beforeAll(async () => {
    const sandbox = await startSandbox(new Workspace({ TRUSTDESK_PASSPHRASE: PASSPHRASE }), { versions });
    network = sandbox.baseUrl;
    app = await appOn(sandbox.workspace, { now: () => new Date(Date.now() + skew) });
    for (const name of ['college', 'school', 'academy']) await app.accredit('ministry', name);
    await app.accredit('ministry', 'region', { role: 'tao' });
    await app.accredit('region', 'lyceum');
    await app.ask('identities.create', { name: 'alice', method: 'key' });
    [bob, carol] = [await colleague(network, 'bob'), await colleague(network, 'carol')];

    copy = await appOn(new Workspace({ TRUSTDESK_PASSPHRASE: PASSPHRASE }), { network });
    await copy.ask('identities.import', {
      name: 'ministry',
      did: app.didOf('ministry'),
      source: await keysOf('ministry'),
    });
    if (isThorough) {
      earlierBackup = app.workspace.path('earlier.tdbackup');
      const { file } = await app.ask('backup.create', { passphrase: PASSPHRASE });
      cpSync(fileExchange(app.context).pathOf(file), earlierBackup);
      await app.ask('backup.saved', { file });
    }
    const review = await revoke('university');
    const { title, summary, steps } = proposalOf(app.context, (earlierJob = review.id));
    const job = { id: review.id, title, summary, reason: null, signersJson: '[]', resultJson: null };
    outbox(app.context).addJob(
      { ...job, createdAt: new Date().toISOString() },
      steps.map((step) => ({ name: null, planJson: JSON.stringify(step) })),
    );
    await app.ask('jobs.discard', { reviewId: review.id });

    for (const person of ['alice', bob.card, carol.card]) await app.run(team({ change: 'add', person }));
    await expect(team({ change: 'require', count: 4 })).rejects.toMatchObject(refusal('TEAM_CHANGE_REFUSED'));
    await app.run(team({ change: 'require', count: 2 }));
  }, 180_000);

  async function keysOf(name: string) {
    const keys = knownIdentity(app.context, name).keys.filter(({ role }) => role !== 'encryption');
    const jwks = await Promise.all(
      keys.map(async (key) => revealSecret(await workspaceKeyring(app.context).export(key))),
    );
    return JSON.stringify({ keys: jwks });
  }

  it('stops a job from before the rule, whether it is resumed or retried', async () => {
    expect(await app.ask('jobs.resume', {})).toMatchObject([{ id: earlierJob, state: 'stopped', error: NEEDED }]);
    await expect(app.ask('jobs.retry', { jobId: earlierJob })).rejects.toMatchObject(NEEDED);
    await app.ask('jobs.abandon', { jobId: earlierJob });
    expect(await stateOf('university')).toBe('active');
  });

  it('lets one person sign nothing, by any door', async () => {
    const { context } = app;
    const before = (await app.ask('jobs.journal', {})).total;
    const review = await revoke('university');
    expect(review.approvals).toMatchObject([{ name: 'ministry', required: 2 }]);
    await expect(app.run(review)).rejects.toMatchObject(NEEDED);
    await expect(runProposal(context, proposalOf(context, review.id))).rejects.toMatchObject(NEEDED);
    const file = app.file(`did,role,types,state\n${app.didOf('university')},ti,Diploma,revoked\n`);
    const applied = await app.ask('chain.apply', { as: 'ministry', file });
    expect(applied.plan.problems).toEqual([]);
    await expect(app.run(applied.review)).rejects.toMatchObject(NEEDED);
    await expect(app.invite('ministry', { create: 'newcomer' })).rejects.toMatchObject(NEEDED);
    await expect(app.credential('ministry', '0'.repeat(64))).rejects.toMatchObject(NEEDED);
    const control = await transactionSigner(context, knownIdentity(context, 'ministry'));
    await expect(control.signDigest(new Uint8Array(32).fill(1))).rejects.toMatchObject(NEEDED);
    await expect(app.ask('audit.exportSnapshot', { as: 'ministry' })).rejects.toMatchObject(NEEDED);
    for (const change of [
      { change: 'require', count: 0 },
      { change: 'require', count: 0, act: 'revoke' },
      { change: 'remove', person: 'bob' },
      { change: 'add', person: 'student' },
    ] as const)
      await expect(app.run(team(change))).rejects.toMatchObject(NEEDED);
    await expect(app.ask('backup.create', { passphrase: PASSPHRASE })).rejects.toMatchObject(NEEDED);
    expect((await app.ask('jobs.journal', {})).total).toBe(before);
    expect(await stateOf('university')).toBe('active');
  });

  thorough('shows the approver of a suspension who loses trust, and lets two suspend and resume', async () => {
    const target = { as: 'ministry', did: 'region' };
    const suspension = await app.ask('endings.suspend', target);
    await expect(app.run(suspension)).rejects.toMatchObject(NEEDED);
    const text = await proposed(app, suspension);
    const { review } = await read(text);
    expect(review!.summary).toMatch(/^Suspend 1 accreditation.*2 organisations lose trust while the suspension lasts/);
    expect(review!.changes).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ subject: expect.stringContaining(app.didOf('region')), after: 'Suspended' }),
        expect.objectContaining({ subject: app.didOf('lyceum'), after: expect.stringContaining('Cut off') }),
      ]),
    );
    const approved = await bob.approve(text);
    await app.accredit('region', 'institute');
    await expect(executed(app, approved)).rejects.toMatchObject(refusal('PROPOSAL_STALE', 'by the suspension'));
    await app.run(app.ask('chain.revoke', { as: 'region', did: 'institute' }));
    expect(await executed(app, approved)).toMatchObject({ state: 'done' });
    expect(await byTwo(app.ask('endings.resume', target))).toMatchObject({ state: 'done' });
  });

  it('lets two revoke, once, and shows the approver the impact from their own reading', async () => {
    const text = await proposed(app, app.ask('chain.revoke', { as: 'ministry', did: 'region', reason: 'Closed' }));
    await expect(executed(app, text)).rejects.toMatchObject(refusal('APPROVALS_NEEDED', ' 1 approval'));

    const { review, stale } = await read(text);
    expect(stale).toBeUndefined();
    expect(review).toMatchObject({ reason: 'Closed', summary: expect.stringContaining('2 organisations lose trust') });
    expect(review!.changes).toMatchObject([
      { subject: app.didOf('region'), after: 'Revoked' },
      { subject: app.didOf('lyceum'), after: 'Cut off from the root' },
      ...effectsOf('revoked'),
    ]);
    expect(review!.steps[0]!.contract).toMatch(/^0x/);

    const approved = await bob.approve(text);
    await expect(executed(bob, approved)).rejects.toMatchObject(refusal('PROPOSAL_ELSEWHERE'));
    const job = await executed(app, approved);
    expect(await stateOf('region')).toBe('revoked');
    await expect(executed(app, approved)).rejects.toMatchObject(refusal('PROPOSAL_CLOSED', 'Executed'));

    const { items } = await app.ask('jobs.journal', { search: job.id });
    const approvals = items.filter(({ kind }) => kind === 'approval');
    expect(approvals.map(({ signerName }) => signerName).sort()).toEqual(['alice', 'bob']);
    expect(await app.ask('jobs.checkJournal', {})).toMatchObject({ intact: true });
  });

  thorough('finds an approval that was put in another name, though the chain was rebuilt', async () => {
    const [header, ...lines] = app
      .textOf(await app.ask('jobs.exportJournal', { format: 'jsonl' }))
      .trim()
      .split('\n');
    let previous = '0'.repeat(64);
    const rebuilt = lines.map((line) => {
      const entry = { ...JSON.parse(line), previous };
      if (entry.signerName === 'bob') Object.assign(entry, { signer: carol.didOf('carol'), signerName: 'carol' });
      return JSON.stringify({ ...entry, hash: (previous = entryHash(entry)) });
    });
    const { faults } = await app.ask('jobs.checkJournal', { file: app.file([header, ...rebuilt].join('\n')) });
    const moved = lines.filter((line) => JSON.parse(line).signerName === 'bob');
    expect(moved).not.toEqual([]);
    expect(faults).toEqual(moved.map(() => expect.stringContaining('was not signed by carol')));
  });

  it('refuses a proposal that was altered, and approvals that were moved to another', async () => {
    const approved = await bob.approve(await proposed(app, revoke('college')));
    for (const altered of [
      approved.replaceAll(app.didOf('college'), app.didOf('school')),
      approved.replace(/"expiresAt": "\d{4}/, '"expiresAt": "2999'),
      approved.replace('"required": 2', '"required": 1'),
    ]) {
      await expect(executed(app, altered)).rejects.toMatchObject(refusal('PROPOSAL_ALTERED'));
      await expect(read(altered)).rejects.toMatchObject(refusal('PROPOSAL_ALTERED'));
    }
    const other = JSON.parse(await proposed(app, revoke('school')));
    other.votes.push(...JSON.parse(approved).votes);
    await expect(executed(app, JSON.stringify(other))).rejects.toMatchObject(NEEDED);
    await expect(read(approved.slice(0, 500))).rejects.toMatchObject(refusal('PROPOSAL_INVALID'));
  });

  it('refuses a proposal that has expired, or whose effect has changed', async () => {
    const approved = await bob.approve(await proposed(app, revoke('academy')));
    skew = 8 * 86_400_000;
    await expect(executed(app, approved)).rejects.toMatchObject(refusal('PROPOSAL_CLOSED', 'Expired'));
    skew = 0;
    const opened = await app.ask('approvals.execute', { source: mailed(app, approved) });
    await app.accredit('root', 'academy', { role: 'tao' });
    const stale = refusal('PROPOSAL_STALE', app.didOf('academy'));
    await expect(app.run(opened)).rejects.toMatchObject(stale);
    await expect(executed(app, approved)).rejects.toMatchObject(stale);
    await expect(carol.approve(approved)).rejects.toMatchObject(stale);
    expect((await app.held('academy')).map(({ state }) => state)).toEqual(['active', 'active']);
  });

  thorough('counts neither the same person twice nor an outsider', async () => {
    const file = JSON.parse(await proposed(app, revoke('school')));
    const { id, digest } = await app.ask('approvals.take', { source: file.proposal.id });
    await expect(app.ask('approvals.approve', { digest, as: 'student' })).rejects.toMatchObject(
      refusal('NOT_A_MEMBER'),
    );
    for (const name of ['alice', 'student'])
      file.votes.push(
        await signVote(app.context, knownIdentity(app.context, name), { sub: id, digest, decision: 'approve' }),
      );
    await expect(executed(app, JSON.stringify(file))).rejects.toMatchObject(NEEDED);
  });

  thorough('ends a proposal that is rejected or withdrawn, whichever copy comes later', async () => {
    const text = await proposed(app, revoke('school'));
    const approved = await bob.approve(text);
    const { digest } = await carol.ask('approvals.reject', { source: mailed(carol, text), as: 'carol', reason: 'No' });
    await app.ask('approvals.take', { source: mailed(app, await exported(carol, digest)) });
    await expect(executed(app, approved)).rejects.toMatchObject(refusal('PROPOSAL_CLOSED', 'Rejected by carol'));

    const another = await bob.approve(await proposed(app, revoke('school')));
    await app.ask('approvals.reject', { source: mailed(app, another), as: 'alice' });
    await expect(executed(app, another)).rejects.toMatchObject(refusal('PROPOSAL_CLOSED', 'Withdrawn'));
  });

  thorough('counts no member who was removed since, and keeps the rule within reach', async () => {
    const approved = await carol.approve(await proposed(app, revoke('school')));
    await byTwo(team({ change: 'remove', person: 'carol' }));
    await expect(executed(app, approved)).rejects.toMatchObject(NEEDED);
    await expect(team({ change: 'remove', person: 'bob' })).rejects.toMatchObject(
      refusal('TEAM_CHANGE_REFUSED', 'never'),
    );
  });

  thorough("keeps a chain file's contacts out of its proposal, and in the directory", async () => {
    await app.ask('identities.create', { name: 'listed' });
    const file = app.file('did,role,type,email,notes\nlisted,ti,Diploma,office@listed.example,Slow to answer');
    const text = await proposed(app, (await app.ask('chain.apply', { as: 'ministry', file })).review!);
    expect(text).not.toMatch(/listed\.example|Slow to/);
    await executed(app, await bob.approve(text));
    expect(await app.ask('directory.entry', { who: 'listed' })).toMatchObject({ email: 'office@listed.example' });
  });

  it('accredits and rotates a key by two', async () => {
    const { review, invitation } = await app.ask('chain.accredit', {
      as: 'ministry',
      invitee: 'newcomer',
      role: 'ti',
      types: ['Diploma'],
    });
    const text = await proposed(app, review!);
    expect((await read(text)).review!.changes[0]!.after).toMatch(/^Trusted Issuer for Diploma/);
    await executed(app, await bob.approve(text));
    await app.accept({ invitation });
    expect(await stateOf('newcomer')).toBe('active');

    const rotation = await app.ask('dids.rotate', { as: 'ministry', key: 'signing' });
    await expect(app.run(rotation)).rejects.toMatchObject(NEEDED);
    const rotating = await proposed(app, rotation);
    expect((await read(rotating)).review!.warnings.join()).toContain('may sign credentials as');
    expect(await executed(app, await bob.approve(rotating))).toMatchObject({ state: 'done' });
  });

  thorough('lets routine issuing go without anybody, and nothing else', async () => {
    for (const person of ['alice', bob.card]) await app.run(team({ change: 'add', person }, 'university'));
    await app.run(team({ change: 'require', count: 2, act: 'status' }, 'university'));
    const { review } = await app.ask('credentials.issue', { as: 'university', to: 'student', types: ['Diploma'] });
    expect(await app.run(review)).toMatchObject({ state: 'done' });
    const [{ id }] = (await app.ask('credentials.list', { as: 'university' })).items as [any];
    const text = await proposed(app, (await app.ask('credentials.changeStatus', { ids: [id], change: 'revoke' }))!);
    expect((await read(text)).review!.changes).toMatchObject([
      { subject: expect.stringContaining(`Diploma for ${app.didOf('student')}`), after: 'revoked' },
    ]);
    const signer = { did: app.didOf('university'), name: 'university' };
    const unknown = [{ kind: 'action' as const, title: 'New', action: 'chain.later', input: {}, signer }];
    expect(actsOf(unknown)).toEqual(['other']);
    await expect(runProposal(app.context, { title: 'New', summary: '', steps: unknown })).rejects.toMatchObject(NEEDED);
  });

  thorough('lets the gateway sign nothing for an offer until two have approved the request', async () => {
    const gateway = await serveIn(app.workspace, 'ministry');
    const applicant = await stranger(network, 'applicant');
    const { link, pin, review } = await gateway.offer({ role: 'onboard' });
    expect(review.warnings.join()).toContain('waits in Requests');
    const { id, state } = await applicant.obtain({ link, pin, as: 'applicant' });
    expect(state).not.toBe('done');
    const request = { id: (await gateway.waiting())[0]!.id };
    await expect(gateway.approve(request)).rejects.toMatchObject(NEEDED);
    await byTwo(app.ask('issuance.approve', request));
    expect((await applicant.settle(id)).state).toBe('done');
  });

  it('raises a write that was made with a copy of the keys, and none of its own', async () => {
    const news = async () => {
      await syncMirror(app.context, {}, unwatchedTask());
      const { findings } = await takeNews(app.context, 'command', unwatchedTask());
      return findings.filter(({ rule }) => rule === 'unapproved-write');
    };
    expect(await news()).toEqual([]);
    await copy.run(revoke(app.didOf('college'), copy));
    expect(await news()).toMatchObject([{ did: app.didOf('college'), severity: 'critical' }]);
    expect(await news()).toEqual([]);
    await copy.run(stamp(copy, 'a'));
    expect(await news()).toMatchObject([
      { did: app.didOf('ministry'), message: expect.stringMatching(isThorough ? 'sent 1 trans' : 'sent 2 trans') },
    ]);
    await byTwo(stamp(app, 'b'));
    expect(await news()).toEqual([]);
  });

  thorough('binds a contract that nothing has been written to, and says that it is not pinned', async () => {
    const office = await appOn(new Workspace({ TRUSTDESK_PASSPHRASE: PASSPHRASE }), { network });
    await office.ask('identities.import', {
      name: 'ministry',
      did: app.didOf('ministry'),
      source: await keysOf('ministry'),
    });
    await office.ask('identities.create', { name: 'alice', method: 'key' });
    for (const change of [
      { change: 'add', person: 'alice' },
      { change: 'require', count: 1 },
    ] as const)
      await office.run(office.ask('approvals.changeTeam', { as: 'ministry', change }));
    const unknown = vi.spyOn(deployments, 'knownContractAddress').mockReturnValue(undefined);
    onTestFinished(() => unknown.mockRestore());

    const text = await proposed(office, stamp(office, 'c'));
    const address = deployments.sandboxContractAddress('timestamp', versions.timestamp);
    expect(JSON.parse(text).proposal.contracts).toEqual({ timestamp: address });
    expect((await read(text)).review!.warnings.join()).toContain(`It writes to ${address}`);
    const { id } = await office.ask('approvals.execute', { source: mailed(office, text) });
    expect(await office.ask('jobs.approve', { reviewId: id })).toMatchObject({ state: 'done' });
  });

  thorough('follows the key to a second identity and to another profile of the network', async () => {
    const source = await keysOf('ministry');
    const elsewhere = await appOn(new Workspace({ TRUSTDESK_PASSPHRASE: PASSPHRASE }), { network });
    cpSync(path.join(app.workspace.home, 'teams'), path.join(elsewhere.workspace.home, 'teams'), { recursive: true });
    const [signing] = JSON.parse(source).keys.filter(({ crv }: { crv: string }) => crv === 'P-256');
    await elsewhere.ask('identities.import', { name: 'twin', method: 'key', source: JSON.stringify(signing) });
    await expect(elsewhere.credential('twin', '0'.repeat(64))).rejects.toMatchObject(NEEDED);
    await elsewhere.ask('identities.import', { name: 'ministry', did: app.didOf('ministry'), source });
    await expect(elsewhere.run(revoke(app.didOf('school'), elsewhere))).rejects.toMatchObject(NEEDED);
  });

  thorough('allows one backup for one proposal, and keeps the rule through a restore of an older one', async () => {
    const backup = () => app.ask('backup.create', { passphrase: PASSPHRASE });
    await byTwo(app.ask('approvals.permit', { permit: 'backup' }));
    await backup();
    await expect(backup()).rejects.toMatchObject(NEEDED);

    const workspace = new Workspace({ TRUSTDESK_PASSPHRASE: PASSPHRASE });
    cpSync(path.join(app.workspace.home, 'teams'), path.join(workspace.home, 'teams'), { recursive: true });
    const restoring = await appOn(workspace, { network });
    const file = fileExchange(restoring.context).admit(earlierBackup);
    await restoring.ask('backup.restore', { file, passphrase: PASSPHRASE, replace: true });
    rmSync(path.join(workspace.home, 'sandbox'), { recursive: true, force: true });
    const restored = await appOn(workspace, { offline: true } as object);
    await expect(restored.credential('ministry', '0'.repeat(64))).rejects.toMatchObject(NEEDED);
  });

  thorough('says that a backup is older than the rule, until two have replaced its keys', async () => {
    const copied = async () => (await app.ask('approvals.teams', {}))[0]!.copiedKeys;
    expect(await copied()).not.toEqual([]);
    await byTwo(app.ask('handover.replace', { as: 'ministry' }));
    expect(await copied()).toEqual([]);
    await expect(async () => copy.run(revoke(app.didOf('school'), copy))).rejects.toThrow();
    expect(await stateOf('school')).toBe('active');
  });
});
