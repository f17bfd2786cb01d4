import { beforeAll, describe, expect, it } from 'vitest';
import { readTerms } from '@app/governance/accreditations/read-terms';
import { baseOf } from '@app/signing/identities/document-keys';
import { requireDocument } from '@app/governance/documents/own-document';
import { ebsiReader } from '@app/mirror/clients';
import { openEvidence } from '@app/mirror/evidence/open-evidence';
import { runProposal } from '@app/signing/jobs/approve';
import { writeStep } from '@app/signing/proposal';
import { unwatchedTask } from '@app/workspace/context';
import { referencesOf } from '@ebsi/references';
import { CORE_VERSIONS, CURRENT_VERSIONS } from '@shared/network';
import { accreditationState } from '@trust/chain/state';
import { createAccreditation } from '@trust/create/accreditation';
import { createStatementEntry, endingName } from '@trust/endings/statement';
import { createVerifier } from '@trust/verifier';
import { refusal } from '../../../support/refusal';
import { instant, NO_LOGS } from '../../../support/registry';
import { DIPLOMA, inDays } from '../../../support/sandbox';
import { Workspace } from '../../../support/workspace';
import { appOn } from '../chain/fixture';
import { openOffice, type Office } from './office';

const [REVOKED, RETIRED, SUSPENDED] = ['REVOKED', 'RETIRED', 'SUSPENDED'].map((word) => `ACCREDITATION_${word}`);

describe.each([
  ['the legacy APIs', CURRENT_VERSIONS, false],
  ['Core', CORE_VERSIONS, true],
])('nobody softens an ending on %s', (_, versions, isCore) => {
  let office: Office;
  beforeAll(async () => void (office = await openOffice(versions)));

  const actor = (name: string) => ({ did: office.didOf(name), name });
  const write = (name: string, intent: Parameters<typeof writeStep>[1]) =>
    runProposal(
      office.context,
      { title: 'By hand', summary: '', steps: [writeStep(actor(name), intent)] },
      unwatchedTask(),
    );
  const latest = async (name: string, id: string) =>
    (await ebsiReader(office.context).attribute(office.didOf(name), id))!;
  const servicesOf = async (name: string) =>
    ((await requireDocument(office.context, actor(name))).service ?? []) as any[];
  async function setServices(name: string, service: unknown[]) {
    const base = baseOf(await requireDocument(office.context, actor(name)));
    await write(name, {
      kind: 'updateDocument',
      did: office.didOf(name),
      document: JSON.stringify({ ...base, service }),
    });
  }
  async function stateOf(name: string, id: string) {
    const verifier = createVerifier(await openEvidence(office.stranger.context));
    return accreditationState(await verifier.chainOf(office.didOf(name), id, { now: new Date() }));
  }

  it('heeds no statement of the subject, of a bystander, or of an accreditor that its root has overruled', async () => {
    const id = await office.accredit('ministry', 'mill');
    const diploma = await office.diploma('mill');
    await office.run(office.ask('chain.revoke', { as: 'root', did: 'mill' }));
    const statement = {
      name: endingName((await latest('mill', id)).hash),
      subject: office.didOf('mill'),
      kind: 'retired' as const,
      since: inDays(1).toISOString(),
    };
    const entryBy = async (name: string) => createStatementEntry(await office.signer(name), statement, new Date());
    for (const name of ['mill', 'ministry']) await setServices(name, [await entryBy(name)]);
    expect(await office.verdicts(diploma)).toEqual([REVOKED, REVOKED]);

    const genuine: any = await entryBy('root');
    await setServices('root', [{ ...genuine, serviceEndpoint: (await entryBy('mill')).serviceEndpoint }]);
    expect(await office.verdicts(diploma)).toEqual([REVOKED, REVOKED]);
    const [head, , signature] = genuine.serviceEndpoint.split('.');
    const later = await createStatementEntry(await office.signer('root'), { ...statement, decision: 'x' }, new Date());
    const altered = [head, String(later.serviceEndpoint).split('.')[1], signature].join('.');
    await setServices('root', [{ ...genuine, serviceEndpoint: altered }]);
    expect(await office.verdicts(diploma)).toEqual([REVOKED, REVOKED]);
    await setServices('root', [genuine]);
    expect(await office.verdicts(diploma)).toEqual([RETIRED, 'valid']);
  });

  it('lets the root turn a retirement into a revocation, which the accreditor cannot take back', async () => {
    const id = await office.accredit('ministry', 'academy');
    const diploma = await office.diploma('academy');
    await office.run(office.ask('endings.retire', { as: 'ministry', did: 'academy' }));
    expect(await stateOf('academy', id)).toBe('retired');
    if (!isCore) {
      await write('academy', {
        kind: 'fileAttribute',
        did: office.didOf('academy'),
        attributeId: id,
        token: 'We are fine',
      });
      expect(await office.verdicts(diploma)).toEqual([RETIRED, 'valid']);
    }
    await expect(office.ask('endings.retire', { as: 'ministry', did: 'academy' })).rejects.toMatchObject(
      refusal('NO_SUCH_ACCREDITATION', 'already'),
    );

    await office.run(office.ask('chain.revoke', { as: 'root', did: 'academy' }));
    expect(await office.verdicts(diploma)).toEqual([REVOKED, REVOKED]);
    expect(await stateOf('academy', id)).toBe('revoked');
    const since = new Date().toISOString();
    await expect(
      office.ask('endings.retire', { as: 'ministry', did: 'academy', since, restate: true }),
    ).rejects.toMatchObject(refusal('GRANT_NOT_PERMITTED', 'may not change'));
    expect(await office.verdicts(diploma)).toEqual([REVOKED, REVOKED]);
    if (isCore) return;
    const reinstating = office.ask('chain.reinstate', { as: 'ministry', did: 'academy' });
    await expect(reinstating).rejects.toMatchObject(refusal('GRANT_NOT_PERMITTED'));
  });

  it('offers to reissue an accreditation without an entry, and filing that one again lifts no suspension', async () => {
    const id = await office.accredit('ministry', 'institute');
    const did = office.didOf('institute');
    const older = async (attributeId: string, subject = did) => {
      const { reservedAttributeId } = readTerms(
        (await ebsiReader(office.context).attribute(subject, attributeId))!.body,
      )!;
      return createAccreditation(await office.signer('ministry'), {
        references: referencesOf(office.context.network),
        role: 'TI',
        subject,
        reservedAttributeId: reservedAttributeId!,
        issuerAttributeId: await office.latestOf('ministry'),
        grants: [DIPLOMA],
        issuedAt: inDays(-1),
        expiresAt: inDays(100),
      });
    };
    const file = async () =>
      write('institute', { kind: 'fileAttribute', did, attributeId: id, token: await older(id) });
    const suspend = () => office.ask('endings.suspend', { as: 'ministry', did: 'institute' });
    const diploma = await office.diploma('institute');
    await office.run(suspend());
    await file();
    expect(await office.verdicts(diploma)).toEqual([SUSPENDED, 'valid']);
    expect(await stateOf('institute', id)).toBe('suspended');
    await expect(office.invite('ministry', 'institute')).rejects.toMatchObject(refusal('ACCREDITATION_UNCHANGEABLE'));
    await expect(
      office.ask('endings.transfer', { as: 'root', from: 'ministry', dids: ['institute'] }),
    ).rejects.toMatchObject(refusal('ACCREDITATION_UNCHANGEABLE', 'suspended'));

    const statements = await servicesOf('ministry');
    await setServices(
      'ministry',
      statements.map((entry) => ({ ...entry, serviceEndpoint: 'data:,damaged' })),
    );
    expect(await office.verdicts(diploma)).toEqual([SUSPENDED, SUSPENDED]);
    await office.run(office.ask('endings.resume', { as: 'ministry', did: 'institute' }));
    expect(await office.verdicts(diploma)).toEqual(['valid', 'valid']);

    await office.accept({
      invitation: await office.send(office.ask('endings.reissue', { as: 'ministry', did: 'institute' })),
    });
    await office.run(suspend());
    await setServices('ministry', []);
    expect(await office.verdicts(diploma)).toEqual([SUSPENDED, SUSPENDED]);
  });

  it('refuses to suspend what has never had an entry, or what another granted', async () => {
    const ministry = {
      organisation: (await office.signer('ministry')) as any,
      attributeId: await office.latestOf('ministry'),
      rootTao: office.didOf('root'),
    };
    const { did } = await office.sandbox.accredit(ministry);
    await expect(office.ask('endings.suspend', { as: 'ministry', did })).rejects.toMatchObject({
      code: 'STATUS_ENTRY_NEEDED',
      remedy: expect.stringContaining('trustdesk reissue'),
    });
    await expect(office.ask('endings.suspend', { as: 'root', did: 'university' })).rejects.toMatchObject(
      refusal('GRANT_NOT_PERMITTED', 'Only its accreditor'),
    );
  });

  it('carries the ending of a TAO down, and believes a compromised one no more', async () => {
    await office.accredit('root', 'agency', { role: 'tao' });
    const [open, shut] = [await office.accredit('agency', 'open'), await office.accredit('agency', 'shut')];
    const diplomas = [await office.diploma('open', open), await office.diploma('shut', shut)];
    const verdicts = async () =>
      (await Promise.all(diplomas.map((one) => office.verdicts(one)))).map(([, lenient]) => lenient);
    const backdated = await (await appOn(office.workspace, { now: () => inDays(-3) })).credential('open', open);
    expect(await office.verdicts(backdated)).toEqual(['valid', 'NOT_ACCREDITED_WHEN_ISSUED']);
    const files = diplomas.map((diploma) => office.file(`${diploma}\n`));
    await office.run((await office.ask('timestamps.add', { as: 'open', files })).review);
    await office.run(office.ask('endings.retire', { as: 'agency', did: 'shut' }));
    await office.run(office.ask('endings.retire', { as: 'root', did: 'agency' }));
    expect(await verdicts()).toEqual(['valid', 'valid']);
    expect(await office.verdicts(await office.diploma('open', open))).toEqual([RETIRED, RETIRED]);

    const compromisedSince = new Date().toISOString();
    await office.run(office.ask('chain.revoke', { as: 'root', did: 'agency', compromisedSince }));
    expect(await verdicts()).toEqual(['valid', REVOKED]);
    const { review } = await office.ask('chain.reinstate', { as: 'root', did: 'agency' });
    expect(review?.warnings.join()).toContain('gets a new attribute');
  });

  it('lets no retired TAO backdate an accreditation, and claims no date that no log gives', async () => {
    const parent = await office.accredit('root', 'former', { role: 'tao' });
    const id = await office.accredit('former', 'partner');
    const genuine = await office.diploma('partner');
    const [did, salt, references] = [office.didOf('partner'), 'ab'.repeat(32), referencesOf(office.context.network)];
    const under = { did: office.didOf('former'), attributeId: parent };
    await write('former', { kind: 'reserveAttribute', did, role: 'TI', parent: under, salt });
    const spare = references.attributeIdOf(did, salt);
    const justBefore = await office.credential('partner', spare);
    await office.run(office.ask('endings.retire', { as: 'root', did: 'former' }));
    await instant();

    const salts = { [id]: readTerms((await latest('partner', id)).body)!.reservedAttributeId!, [spare]: salt };
    for (const [attributeId, reservedAttributeId] of Object.entries(salts)) {
      const terms = { grants: [DIPLOMA], issuedAt: inDays(-30), expiresAt: inDays(100), issuerAttributeId: parent };
      const draft = { ...terms, references, role: 'TI', subject: did, reservedAttributeId } as const;
      const token = await createAccreditation(await office.signer('former'), draft);
      await write('partner', { kind: 'fileAttribute', did, attributeId, token });
    }
    // Within the allowance for clocks, only the order on the ledger gives it away.
    expect(await office.verdicts(justBefore)).toEqual([RETIRED, 'NOT_ACCREDITED_WHEN_ISSUED']);
    const backdated = await (await appOn(office.workspace, { now: () => inDays(-20) })).credential('partner', id);
    expect(await office.verdicts(backdated)).toEqual([RETIRED, 'NOT_ACCREDITED_WHEN_ISSUED']);
    expect((await office.reports(backdated)).usual.summary).not.toContain('accredited when issued');
    expect(await office.verdicts(genuine)).toEqual([RETIRED, 'valid']);

    await office.sandbox.faults({ requests: [NO_LOGS] });
    const { usual, lenient } = await office.reports(
      genuine,
      {},
      await appOn(new Workspace(), { network: office.sandbox.baseUrl }),
    );
    await office.sandbox.faults({});
    expect(lenient).toMatchObject({ verdict: 'undetermined', code: 'ACCREDITATION_UNDATED' });
    expect(usual.summary).toContain('accredited when issued, by a term that no log of the ledger dates');
  });

  it('lets no revoking row pass over a retirement, and keeps its decision', async () => {
    for (const name of ['closed', 'fraud']) await office.accredit('ministry', name);
    await office.run(office.ask('endings.retire', { as: 'ministry', did: 'closed' }));
    const apply = (name: string) => {
      const file = office.file(`did,role,type,state,decision\n${name},,,revoked,OKM/7/2027`);
      return office.ask('chain.apply', { as: 'ministry', file });
    };
    expect((await apply('closed')).plan.problems).toEqual([{ line: 2, message: expect.stringContaining('retired') }]);
    const { review } = await apply('fraud');
    expect(review?.reason).toContain('fraud: decision OKM/7/2027');
    await office.run(review);
    expect((await apply('fraud')).plan).toMatchObject({ satisfied: 1, problems: [] });
    expect(await office.stranger.ask('chain.accreditations', { did: office.didOf('closed') })).toMatchObject([
      { state: 'retired', actions: [] },
    ]);
  });

  it('finishes a transfer for those who are left', async () => {
    const dids = ['first mover', 'second mover'];
    await office.accredit('root', 'heir', { role: 'tao' });
    for (const name of dids) await office.accredit('ministry', name);
    const { review, invitations } = await office.ask('endings.transfer', { as: 'heir', from: 'ministry', dids });
    await office.run(review);
    for (const invitation of invitations) await office.accept({ invitation });
    const finish = (dids: string[]) => office.ask('endings.finishTransfer', { as: 'ministry', from: 'ministry', dids });
    await office.run(finish(dids.slice(0, 1)));
    await office.run(finish(dids));
    expect(await office.held('second mover')).toMatchObject([{ state: 'retired' }, { state: 'active' }]);
    await expect(finish(dids)).rejects.toMatchObject(refusal('NO_SUCH_ACCREDITATION', 'finished already'));
  });

  it('ends nothing past the limit of statements, and leaves every harsher way open', async () => {
    await office.accredit('root', 'busy', { role: 'tao' });
    for (const name of ['last', 'extra']) await office.accredit('busy', name);
    const [last, extra] = [await office.diploma('last'), await office.diploma('extra')];
    const signer = await office.signer('busy');
    const facts = { subject: office.didOf('university'), kind: 'retired', since: inDays(-1).toISOString() } as const;
    const names = Array.from({ length: 199 }, (_, index) => endingName(String(index).padStart(64, '0')));
    await setServices(
      'busy',
      await Promise.all(names.map((name) => createStatementEntry(signer, { ...facts, name }, new Date()))),
    );
    await office.run(office.ask('endings.retire', { as: 'busy', did: 'last' }));
    expect(await office.verdicts(last)).toEqual([RETIRED, 'valid']);

    for (const act of ['endings.retire', 'endings.suspend'] as const)
      await expect(office.ask(act, { as: 'busy', did: 'extra' })).rejects.toMatchObject(
        refusal('ACCREDITATION_UNCHANGEABLE', 'limit of 200'),
      );
    expect(await office.verdicts(extra)).toEqual(['valid', 'valid']);
    const since = new Date().toISOString();
    await office.run(office.ask('chain.revoke', { as: 'busy', did: 'last', compromisedSince: since }));
    await office.run(office.ask('chain.revoke', { as: 'busy', did: 'extra' }));
    expect([await office.verdicts(last), await office.verdicts(extra)].flat()).toEqual(Array(4).fill(REVOKED));
    await office.run(office.ask('endings.retire', { as: 'root', did: 'extra', restate: true, since }));
    expect(await office.verdicts(extra)).toEqual([RETIRED, 'valid']);
  });

  it('lets no TAO state the ending of what it granted itself', async () => {
    await office.invite('ministry', 'ministry');
    const own = { as: 'ministry', did: 'ministry', attribute: await office.latestOf('ministry') };
    await expect(office.ask('endings.retire', own)).rejects.toMatchObject(refusal('GRANT_NOT_PERMITTED', 'never'));
  });
});
