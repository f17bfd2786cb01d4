import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { takeNews } from '@app/admin/watch/news';
import { readIssuerAttributes } from '@app/governance/accreditations/issuer-attributes';
import { unapprovedWrites } from '@app/governance/approvals/unapproved-writes';
import { newKeyPeriod } from '@app/governance/documents/did-calls';
import { keyDidOf, keysKnown } from '@app/governance/documents/registered-keys';
import { publishedOrders } from '@app/governance/statements/statements';
import { ebsiReader } from '@app/mirror/clients';
import { openEvidence } from '@app/mirror/evidence/open-evidence';
import { HeldEvidence } from '@app/mirror/held/held-evidence';
import { mirrorOf } from '@app/mirror/mirror-database';
import { syncMirror } from '@app/mirror/sync/sync-mirror';
import { trustNetworkOf } from '@app/mirror/trust-network';
import { cardOf } from '@app/signing/identities/cards';
import { admitTokenUri } from '@app/signing/identities/token-libraries';
import { workspaceKeyring } from '@app/signing/identities/workspace-keyring';
import { runProposal } from '@app/signing/jobs/approve';
import { writeStep } from '@app/signing/proposal';
import { unwatchedTask, type Context } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import type { FileHandle } from '@shared/api/operation';
import { activeKey } from '@shared/identity';
import { CORE_VERSIONS, CURRENT_VERSIONS, OLDER_VERSIONS } from '@shared/network';
import { Mirror } from '@store/mirror/mirror';
import { createCheckContext } from '@trust/checks/context';
import { DID_CONTEXTS } from '@trust/did/document';
import { openToken } from '@trust/formats/open';
import { decodeJws } from '@trust/jws/decode';
import { timestampHashOf } from '@trust/signers/date-proof';
import { createSignedList } from '@trust/signers/signed-list';
import { createVerifier, createVerifierState } from '@trust/verifier';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../../support/context';
import { approved } from '../../../support/jobs';
import { refusal } from '../../../support/refusal';
import { startSandbox } from '../../../support/sandbox';
import { PIN, softHsm } from '../../../support/softhsm';
import { Workspace } from '../../../support/workspace';
import { openApp, type TestApp } from '../credentials/fixture';

const passphrase = 'kept in the safe';
const carry = (from: Context, file: FileHandle | null, to: Context) =>
  fileExchange(to).admit(fileExchange(from).pathOf(file!), file!.name);
const proofOf = async (context: Context, as: string) => (await call(context, 'handover.proof', { as }))!.proof;
const failures = async (context: Context, as: string) =>
  (await proofOf(context, as)).checks.filter(({ status }) => status === 'fail').map(({ message }) => message);

const verdicts = (app: TestApp, ...tokens: string[]) =>
  Promise.all(tokens.map(async (token) => (await app.verify(token)).verdict));

/** What a copy of the key that signed a token can make at any time: another, with the same date. */
async function backdating(context: Context, token: string) {
  const { header, payload } = decodeJws(token);
  const issuer = await call(context, 'identities.get', { name: payload.iss as string });
  const key = await workspaceKeyring(context).load(activeKey(issuer, 'signing')!);
  const part = (value: object) => Buffer.from(JSON.stringify(value)).toString('base64url');
  return async () => {
    const input = `${part(header)}.${part({ ...payload, copy: crypto.randomUUID() })}`;
    return `${input}.${Buffer.from(await key.sign(Buffer.from(input))).toString('base64url')}`;
  };
}

const hsm = softHsm();
const card = hsm.token('card');
afterAll(hsm.remove);

async function appOn(versions: typeof CURRENT_VERSIONS) {
  const workspace = new Workspace({ TRUSTDESK_PKCS11_PIN: PIN });
  await startSandbox(workspace, { versions });
  return openApp(workspace);
}

describe.each([
  ['the legacy APIs', CURRENT_VERSIONS],
  ['Core', CORE_VERSIONS],
  ['DID Registry v4', OLDER_VERSIONS],
])('on %s', (_name, versions) => {
  let app: TestApp;
  beforeAll(async () => void (app = await appOn(versions)));

  it("passes a TAO to its successor's computer, with its invitations and accreditations", async () => {
    const old = app.context;
    const { token } = await app.issue();
    const ministry = await call(old, 'identities.get', { name: 'ministry' });
    const invite = { as: 'ministry', invitee: { create: 'school' }, role: 'ti' as const, types: ['Diploma'] };
    await approved(old, (await call(old, 'chain.accredit', invite)).review!);

    const next = await contextOf(new Workspace(), { network: old.network.baseUrl });
    const successor = await call(next, 'handover.request', { name: 'ministry', did: ministry.did });
    await expect(call(next, 'handover.finish', { as: 'ministry' })).rejects.toMatchObject(
      refusal('DID_CHANGE_REFUSED', 'not control ministry'),
    );
    const { file: request } = await call(next, 'identities.card', { name: 'ministry' });
    await expect(call(old, 'handover.grant', { as: 'root', card: carry(next, request, old) })).rejects.toMatchObject(
      refusal('CARD_INVALID', 'DID of root'),
    );
    await approved(old, call(old, 'handover.grant', { as: 'ministry', card: carry(next, request, old) }));
    const file = carry(old, await call(old, 'handover.file', { as: 'ministry' }), next);
    await approved(next, call(next, 'handover.finish', { as: 'ministry', file }));

    const proof = await proofOf(next, 'ministry');
    expect(proof, JSON.stringify(proof.checks)).toMatchObject({ closed: true, invitations: { length: 2 } });
    expect(await verdicts(app, token)).toEqual(['valid']);
    const takeBack = writeStep(ministry, {
      kind: 'addController',
      did: ministry.did,
      controller: (await call(old, 'identities.get', { name: 'root' })).did,
    });
    await expect(runProposal(old, { title: 'Undo', summary: '', steps: [takeBack] })).rejects.toMatchObject({
      code: expect.stringMatching(/^(TRANSACTION_REVERTED|REQUEST_REFUSED)$/),
      message: expect.stringMatching(/^The ledger/),
    });

    for (const id of proof.invitations) {
      const source = { files: [carry(next, await call(next, 'chain.exportInvitation', { id }), old)] };
      await approved(old, (await call(old, 'chain.accept', { source })).review!);
    }
    for (const name of ['school', 'university']) {
      const [attribute] = await readIssuerAttributes(old, (await call(old, 'identities.get', { name })).did);
      expect(decodeJws(attribute!.filed!.token).header.kid).toContain(activeKey(successor, 'signing')!.id);
    }
    expect((await app.verify(token)).verdict).toBe('valid');
    expect((await proofOf(next, 'ministry')).invitations).toEqual([]);
  });

  it('goes on with a recovery key after a token is lost, and keeps what was revoked', async () => {
    const { context } = app;
    const [kept, revoked] = [await app.issue(), await app.issue()];
    await app.change('revoke', revoked.id);
    const forge = await backdating(context, kept.token);
    expect(await verdicts(app, await forge())).toEqual(['valid']);
    await approved(
      context,
      call(context, 'handover.replace', { as: 'university', pkcs11: admitTokenUri(context, card.uri) }),
    );
    const file = await call(context, 'handover.makeRecoveryKey', { as: 'university', passphrase });
    await approved(context, call(context, 'handover.addRecoveryKey', { as: 'university', file, passphrase }));
    expect(await failures(context, 'university')).toEqual([]);

    card.pullOut();
    const recovery = await call(context, 'handover.recover', { file, passphrase }).finally(card.plugIn);
    await approved(context, recovery);
    expect(await failures(context, 'university')).toEqual([]);
    expect(await call(context, 'handover.checkRecoveryKey', { file, passphrase })).toMatchObject({ controls: false });
    await approved(context, call(context, 'dids.rotate', { as: 'university', key: 'control' }));
    const tokens = [kept.token, revoked.token, (await app.issue()).token, await forge()];
    expect(await verdicts(app, ...tokens)).toEqual(['valid', 'invalid', 'valid', 'undetermined']);
  });
});

describe('with nothing left but the recovery key', () => {
  it('takes the DID back from the command line, and voids what the lost key signed', async () => {
    const app = await appOn(CURRENT_VERSIONS);
    const env = { TRUSTDESK_RECOVERY_PASSPHRASE: passphrase };
    const key = app.workspace.path('recovery.json');
    const made = await app.workspace.run(['recovery', 'create', '--as', 'root', '--out', key, '--yes'], { env });
    expect(made.status, made.stderr).toBe(0);
    const root = await call(app.context, 'identities.get', { name: 'root' });
    const { token } = await app.issue();

    const use = ['recovery', 'use', key, '--void', '--network', app.context.network.baseUrl, '--yes', '--json'];
    const fresh = new Workspace();
    const wrong = await fresh.run(use, { env: { TRUSTDESK_RECOVERY_PASSPHRASE: 'not that one' } });
    expect(wrong.records()[0].error.code).toBe('PASSPHRASE_WRONG');
    const used = await fresh.run(use, { env });
    expect(used.records()[0], used.stderr).toMatchObject({ did: root.did, closed: true, invitations: [] });
    expect(used.stderr).toContain('is not signed again. This workspace has no record of granting it.');
    expect((await app.verify(token)).verdict).toBe('invalid');
  });
});

it("binds the successor by the team's rule, from the first step on", async () => {
  const { context: old, workspace } = await appOn(CURRENT_VERSIONS);
  const { did } = await call(old, 'identities.get', { name: 'ministry' });
  const next = await contextOf(new Workspace(), { network: old.network.baseUrl });
  await call(next, 'handover.request', { name: 'ministry', did });
  const card = fileExchange(next).pathOf((await call(next, 'identities.card', { name: did })).file);
  const person = JSON.stringify(cardOf(await call(next, 'identities.create', { name: 'heir', method: 'key' })));
  for (const change of [
    { change: 'add', person: 'student' },
    { change: 'add', person },
    { change: 'require', count: 1 },
  ] as const)
    await approved(old, call(old, 'approvals.changeTeam', { as: did, change }));

  const proposing = ['--propose', 'grant.json', '--by', 'student'];
  await workspace.ok('handover', 'grant', card, '--as', did, '--out', 'handover.json', ...proposing);
  expect(await workspace.ok('execute', 'grant.json')).toMatchObject([{ file: workspace.path('handover.json') }]);

  const university = (await call(old, 'identities.get', { name: 'university' })).did;
  const revoke = () => approved(next, call(next, 'chain.revoke', { as: did, did: university }));
  const finish = (file?: FileHandle) => call(next, 'handover.finish', { as: did, file });
  await expect(revoke()).rejects.toMatchObject({ code: 'HANDOVER_UNFINISHED' });
  await expect(approved(next, finish())).rejects.toMatchObject({ code: 'HANDOVER_UNFINISHED' });
  const review = await finish(fileExchange(next).admit(workspace.path('handover.json')));
  await expect(approved(next, review)).rejects.toMatchObject({ code: 'APPROVALS_NEEDED' });
  await expect(revoke()).rejects.toMatchObject({ code: 'APPROVALS_NEEDED' });
  const { digest } = await call(next, 'approvals.propose', { reviewId: review.id, by: 'heir' });
  await approved(next, call(next, 'approvals.execute', { source: digest }));
  expect(await failures(next, did)).toEqual([]);
  expect(await unapprovedWrites(next)).toEqual([]);
});

it('takes a timestamp in place of the list, which a large register would not fit in', async () => {
  const app = await appOn(CURRENT_VERSIONS);
  const { context } = app;
  const { token } = await app.issue();
  const elsewhere = await backdating(context, token);
  const [stamped, unstamped] = [await elsewhere(), await elsewhere()];
  const stamping = { as: 'university', files: [app.file('stamped.jwt', stamped)] };
  await approved(context, (await call(context, 'timestamps.add', stamping)).review!);
  await approved(context, call(context, 'handover.replace', { as: 'university' }));
  expect(await verdicts(app, token, stamped, unstamped)).toEqual(['valid', 'valid', 'undetermined']);

  // As the workers of the audit and the register see the mirror.
  await syncMirror(context, {}, unwatchedTask());
  const mirror = Mirror.open(mirrorOf(context).file, { readonly: true });
  const held = new HeldEvidence(() => mirror, { source: 'mirror', network: trustNetworkOf(context) });
  const checking = createCheckContext(createVerifierState(held), { now: new Date() });
  const keyOf = async (one: string) => (await (await openToken(one)).checkProof!(checking)).key;
  expect(await held.timestamp(timestampHashOf(stamped))).toMatchObject({ state: 'found' });
  expect([await keyOf(stamped), await keyOf(unstamped)]).toEqual([expect.any(Object), undefined]);
  mirror.close();
});

it('leaves nothing to what the former holder has put into the DID document', async () => {
  const app = await appOn(CURRENT_VERSIONS);
  const { context } = app;
  const { token } = await app.issue();
  const forge = await backdating(context, token);
  const university = await call(context, 'identities.get', { name: 'university' });
  const { did } = university;
  const write = (intent) =>
    runProposal(context, { title: 'Prepare', summary: '', steps: [writeStep(university, intent)] });

  const next = await contextOf(new Workspace(), { network: context.network.baseUrl });
  const successor = await call(next, 'handover.request', { name: 'university', did });
  const controller = keyDidOf(did, activeKey(successor, 'control')!.id);
  const { id, publicJwk } = activeKey(university, 'control')!;
  const base = { '@context': DID_CONTEXTS };
  const key = { id, publicJwk };
  await write({
    kind: 'registerDid',
    did: controller,
    document: JSON.stringify(base),
    key,
    period: newKeyPeriod(context),
  });
  await write({ kind: 'addController', did, controller });
  const openEnded = createSignedList(did, [activeKey(university, 'signing')!.id], [], 4_000_000_000);
  await write({ kind: 'updateDocument', did, document: JSON.stringify({ ...base, service: [openEnded] }) });

  const card = carry(next, (await call(next, 'identities.card', { name: did })).file, context);
  await approved(context, call(context, 'handover.grant', { as: did, card }));
  const document = (await ebsiReader(context).didDocument(did))!;
  expect(keysKnown(document, [...university.keys, ...successor.keys])).toBe('some');
  const file = carry(context, await call(context, 'handover.file', { as: did }), next);
  await approved(next, call(next, 'handover.finish', { as: did, file }));
  expect(await failures(next, did)).toEqual([]);
  expect((await call(next, 'dids.show', { did })).controllers).toMatchObject([{ did }]);

  const forged = await forge();
  const stamping = { as: 'ministry', files: [app.file('forged.jwt', forged)] };
  await sleep(1100);
  await approved(context, (await call(context, 'timestamps.add', stamping)).review!);
  expect(await verdicts(app, token, forged)).toEqual(['valid', 'undetermined']);
  const verifier = createVerifier(await openEvidence(context));
  const atIssue = (one: string) => verifier.verify(one, { now: new Date(), atIssue: true });
  expect((await atIssue(token)).code).not.toBe('KEY_HANDED_OVER');
  expect((await atIssue(await forge())).checks).toContainEqual(expect.objectContaining({ code: 'KEY_HANDED_OVER' }));
  expect(publishedOrders(next, did)).toEqual([]);
});

it('hands over a second time on DID Registry v4, and leaves no control with what the former holder registered', async () => {
  const { context: old } = await appOn(OLDER_VERSIONS);
  const { did } = await call(old, 'identities.get', { name: 'university' });
  await approved(old, call(old, 'handover.replace', { as: did }));
  const next = await contextOf(new Workspace(), { network: old.network.baseUrl });
  const successor = await call(next, 'handover.request', { name: 'university', did });
  const card = carry(next, (await call(next, 'identities.card', { name: did })).file, old);
  await approved(old, call(old, 'handover.grant', { as: did, card }));
  const file = carry(old, await call(old, 'handover.file', { as: did }), next);
  await approved(next, call(next, 'handover.finish', { as: did, file }));
  expect(await failures(next, did)).toEqual([]);
  const { controllers } = await call(next, 'dids.show', { did });
  expect(controllers).toEqual([{ did: keyDidOf(did, activeKey(successor, 'control')!.id) }]);
  await syncMirror(next, {}, unwatchedTask());
  expect((await takeNews(next, 'command', unwatchedTask())).findings).toEqual([]);
});
