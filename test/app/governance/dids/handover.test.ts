import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { readIssuerAttributes } from '@app/governance/accreditations/issuer-attributes';
import { admitTokenUri } from '@app/signing/identities/token-libraries';
import { runProposal } from '@app/signing/jobs/approve';
import { writeStep } from '@app/signing/proposal';
import { teamStore } from '@app/signing/teams/teams';
import type { Context } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import type { FileHandle } from '@shared/api/operation';
import type { Team } from '@shared/approvals';
import { activeKey } from '@shared/identity';
import { CORE_VERSIONS, CURRENT_VERSIONS, OLDER_VERSIONS } from '@shared/network';
import { decodeJws } from '@trust/jws/decode';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../../support/context';
import { approved } from '../../../support/jobs';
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
    await expect(call(next, 'handover.finish', { as: 'ministry' })).rejects.toThrow(/do not control ministry yet/);
    const { file: request } = await call(next, 'identities.card', { name: 'ministry' });
    await expect(call(old, 'handover.grant', { as: 'root', card: carry(next, request, old) })).rejects.toThrow(
      /not a card for/,
    );
    await approved(old, call(old, 'handover.grant', { as: 'ministry', card: carry(next, request, old) }));
    const file = carry(old, await call(old, 'handover.file', { as: 'ministry' }), next);
    await approved(next, call(next, 'handover.finish', { as: 'ministry', file }));

    const proof = await proofOf(next, 'ministry');
    expect(proof, JSON.stringify(proof.checks)).toMatchObject({ closed: true, invitations: { length: 2 } });
    const takeBack = writeStep('Take it back', ministry, {
      kind: 'addController',
      did: ministry.did,
      controller: (await call(old, 'identities.get', { name: 'root' })).did,
    });
    await expect(runProposal(old, { title: 'Undo', summary: '', steps: [takeBack] })).rejects.toThrow(
      /^The ledger (refused|would refuse)/,
    );

    for (const id of proof.invitations) {
      const source = { files: [carry(next, await call(next, 'chain.exportInvitation', { id }), old)] };
      await approved(old, (await call(old, 'chain.accept', { source })).review!);
    }
    for (const name of ['school', 'university']) {
      const [holding] = await readIssuerAttributes(old, (await call(old, 'identities.get', { name })).did);
      expect(decodeJws(holding!.filed!.token).header.kid).toContain(activeKey(successor, 'signing')!.id);
    }
    expect((await app.verify(token)).verdict).toBe('valid');
    expect((await proofOf(next, 'ministry')).invitations).toEqual([]);
  });

  it('goes on with a recovery key after a token is lost, and keeps what was revoked', async () => {
    const { context } = app;
    const [kept, revoked] = [await app.issue(), await app.issue()];
    await app.change('revoke', revoked.id);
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
    const verdicts = [kept, revoked, await app.issue()].map(async ({ token }) => (await app.verify(token)).verdict);
    expect(await Promise.all(verdicts)).toEqual(['valid', 'invalid', 'valid']);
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

it("binds the successor by the team's rule", async () => {
  const { context: old } = await appOn(CURRENT_VERSIONS);
  const { did } = await call(old, 'identities.get', { name: 'university' });
  const next = await contextOf(new Workspace(), { network: old.network.baseUrl });
  await call(next, 'handover.request', { name: 'university', did });
  const card = carry(next, (await call(next, 'identities.card', { name: did })).file, old);
  const { did: member, keys } = await call(old, 'identities.get', { name: 'student' });
  const members = [{ did: member, name: 'student', thumbprint: keys[0]!.thumbprint }];
  teamStore(old).saveTeam({ did, name: 'university', keys: [], members, required: 1, byAct: {}, revision: 1 } as Team);

  const grant = () => call(old, 'handover.grant', { as: did, card });
  await expect(approved(old, grant())).rejects.toMatchObject({ code: 'APPROVALS_NEEDED' });
  const { digest } = await call(old, 'approvals.propose', { reviewId: (await grant()).id, by: 'student' });
  await approved(old, call(old, 'approvals.execute', { source: digest }));
  const file = carry(old, await call(old, 'handover.file', { as: did }), next);
  await expect(approved(next, call(next, 'handover.finish', { as: did, file }))).rejects.toMatchObject({
    code: 'APPROVALS_NEEDED',
  });
});

it('does not call a handover closed where the registry never takes control from a key', async () => {
  const { context } = await appOn(OLDER_VERSIONS);
  await approved(context, call(context, 'handover.replace', { as: 'university' }));
  expect(await failures(context, 'university')).toEqual([expect.stringContaining('still lets the old control key')]);
});
