import fc from 'fast-check';
import { expect, it } from 'vitest';
import { keyless } from '@app/governance/issuance/keyless';
import { openEvidence } from '@app/mirror/evidence/open-evidence';
import { readSourceText } from '@app/workspace/files/exchange';
import { identityStore } from '@app/workspace/stores/identities';
import { attributeUrl } from '@ebsi/references';
import { GENERATIONS } from '@shared/network';
import { statusEntry } from '@trust/create/status-list';
import { createStatementEntry, endingName, suspensionName } from '@trust/endings/statement';
import { createVerifier } from '@trust/verifier';
import { DID_CONTEXTS } from '@trust/did/document';
import { call } from '@wiring/dispatch';
import { expectAuditToAgree, expectViewsToAgree, judgedBy } from '../../support/agreement';
import { auditorOf, diplomaFrom } from '../../support/registry';
import { DIPLOMA, inDays, Organisation, startSandbox, type Accredited } from '../../support/sandbox';
import { resigned } from '../../support/signers';

const FAULTS = {
  none: 'active',
  revoked: 'revoked',
  retired: 'retired',
  suspended: 'suspended',
  invited: 'invited',
  expired: 'expired',
  early: 'not-yet-valid',
  forged: 'broken',
  'too-wide': 'broken',
  'in-status-list': 'revoked',
  junk: 'broken',
} as const;
type Fault = keyof typeof FAULTS;
/** `parent` and `second` count from the TAO under the pinned root, and then that under the other. */
type Step = { parent: number; second?: number; role: 'TAO' | 'TI'; fault: Fault };

const faults = Object.keys(FAULTS) as Fault[];
const steps = fc.array<Step>(
  fc.record({
    parent: fc.nat(),
    second: fc.option(fc.nat(), { nil: undefined, freq: 2 }),
    role: fc.constantFrom('TAO', 'TAO', 'TI'),
    fault: fc.oneof(fc.constant('none' as const), fc.constantFrom(...faults)),
  }),
  { minLength: 6, maxLength: 10 },
);

/** Each fault in turn, an issuer below each, and one that cites a revoked parent and a sound one. */
const EVERY_FAULT: Step[] = [
  ...faults.map((fault): Step => ({ parent: 0, role: 'TAO', fault })),
  ...faults.map((_, index): Step => ({ parent: 2 + index, role: 'TI', fault: 'none' })),
  { parent: 3, second: 0, role: 'TI', fault: 'none' },
];

it.each(['current', 'core'] as const)(
  'gives one state in the verifier, the tree, its filter, search, register, `chain show`, audit, export and impact, on %s',
  { timeout: 300_000 },
  async (generation) => {
    const sandbox = await startSandbox(undefined, { versions: GENERATIONS[generation] });
    const { context, sync } = await auditorOf(sandbox);
    const liveVerifier = async () =>
      createVerifier(await openEvidence(context, { reuseMs: Infinity, leavesMirror: true }));
    const roots = [(await sandbox.chain()).root, (await sandbox.chain()).root];
    for (const [index, { did }] of roots.entries())
      identityStore(context).insert({ ...keyless(did), name: `root ${index}` });
    await call(context, 'networks.pinRoot', { root: roots[0]!.did });
    const office = { did: sandbox.supportOffice.organisation.did, attributeId: sandbox.supportOffice.attributeId };

    const services = new Map<Organisation, unknown[]>();
    async function state(by: Organisation, name: string, subject: string, kind: 'retired' | 'suspended') {
      const entry = await createStatementEntry(
        by,
        { name, subject, kind, since: inDays(-3).toISOString() },
        inDays(-3),
      );
      services.set(by, [...(services.get(by) ?? []), entry]);
      const baseDocument = JSON.stringify({ '@context': DID_CONTEXTS, service: services.get(by) });
      await sandbox.plant({ dids: [{ ...by.document, baseDocument }] });
    }

    async function plant(planted: Accredited[], { role, fault, ...step }: Step): Promise<Accredited[]> {
      const parent = planted[step.parent % planted.length]!;
      const { organisation } = parent;
      const second =
        step.second === undefined
          ? undefined
          : await sandbox.accredit(planted[step.second % planted.length]!, { role: 'TAO', organisation });
      const status = fault === 'in-status-list' && statusEntry(await sandbox.statusList(organisation, [7]), 7);
      const made = await sandbox.accredit(parent, {
        role,
        filed: { body: '' },
        ...(fault === 'expired' && { expiresAt: inDays(-2) }),
        ...(fault === 'early' && { issuedAt: inDays(2) }),
        ...(fault === 'too-wide' && { grants: [{ ...DIPLOMA, types: ['Passport'] }] }),
      });
      const signer = fault === 'forged' ? new Organisation('forger') : organisation;
      const body = await resigned(signer, made.signedBody, ({ vc }) => {
        if (status) vc.credentialStatus = status;
        const id = second && attributeUrl(sandbox, second.did, second.attributeId);
        if (id) vc.termsOfUse = [vc.termsOfUse, { id, type: 'IssuanceCertificate' }].flat();
      });
      if (fault !== 'invited')
        await sandbox.plant({ revisions: [{ ...made.revision, body: fault === 'junk' ? 'x' : body }] });
      if (fault === 'revoked' || fault === 'retired') await sandbox.revoke(made);
      const id = made.attributeId.slice(2);
      if (fault === 'suspended') await state(organisation, suspensionName(made.did, id), made.did, fault);
      if (fault === 'retired') {
        const answer = await (await openEvidence(context, { leavesMirror: true })).attribute(made.did, id);
        if (answer.state === 'found') await state(organisation, endingName(answer.value.hash), made.did, fault);
      }
      return second ? [made, second] : [made];
    }

    /** What the impact foretells is held against the verifier's answers once the revocation is made. */
    async function expectImpactToAgree(all: Accredited[], target: Accredited) {
      const before = await judgedBy(await liveVerifier(), all);
      const attribute = target.attributeId.slice(2);
      const input = { as: target.rootTao, did: target.did, attribute, limit: 1000 };
      const { affected, revoked } = await call(context, 'chain.impact', input);
      await sandbox.revoke(target);
      const after = await judgedBy(await liveVerifier(), all);
      expect(revoked.map((one) => one.state)).toEqual([before[all.indexOf(target)]!.state]);
      for (const [index, { did, attributeId, state }] of after.entries()) {
        const listed = affected.find((one) => one.attributeId === attributeId);
        const ends = listed !== undefined && (listed.orphan || attributeId === attribute);
        expect(state === 'active').toBe(before[index]!.state === 'active' && !ends);
        if (listed?.outcome === 'keeps')
          expect(after.filter((one) => one.did === did).map((one) => one.state)).toContain('active');
      }
    }

    async function statesAfter(plan: Step[], target: number) {
      const planted = await Promise.all(roots.map((root) => sandbox.accredit(root, { role: 'TAO' })));
      const seconds: Accredited[] = [];
      for (const step of plan) {
        const [made, ...second] = await plant(planted, step);
        planted.push(made!);
        seconds.push(...second);
      }
      await sync();
      const verifier = await liveVerifier();
      const all = [...planted, ...seconds];
      const judged = await judgedBy(verifier, [...all, ...roots, office]);
      await expectViewsToAgree(context, judged);
      await expectAuditToAgree(context, judged);
      for (const { did, attributeId, state, verdict } of judged) {
        const shown = await call(context, 'chain.accreditations', { did });
        expect(shown.find((one) => one.attributeId === attributeId)).toMatchObject({ state, verdict });
      }
      for (const [index, issuer] of all.entries()) {
        const { verdict } = await verifier.verify(await diplomaFrom(sandbox, issuer), { now: new Date() });
        const mayIssue = judged[index]!.chain[0]!.grants.some(({ types }) => types.includes('Diploma'));
        expect(verdict).toBe(mayIssue ? judged[index]!.verdict : 'invalid');
      }
      const { file } = await call(context, 'chain.export', { as: 'root 0', format: 'csv' });
      const exported = await readSourceText(context, file, Infinity);
      const isActive = (did: string) => judged.some((one) => one.did === did && one.state === 'active');
      for (const { did } of planted) expect(exported.includes(`\n${did},`)).toBe(isActive(did));
      const live = all.filter((_, index) => judged[index]!.chain[0]!.issuerType !== 'Revoked');
      await expectImpactToAgree(all, live[target % live.length]!);
      return judged.map(({ state }) => state);
    }

    // Core's registry records one parent, which must stand, and cannot show who the Support Office is.
    const unlessCore = generation === 'core' ? 'broken' : 'active';
    expect(await statesAfter(EVERY_FAULT, 0)).toEqual([
      ...['active', 'broken'],
      ...Object.values(FAULTS),
      ...faults.map((fault) => (fault === 'none' ? 'active' : 'broken')),
      ...[unlessCore, 'active'],
      ...['active', 'broken', unlessCore],
    ]);
    const numRuns = Math.ceil(fc.readConfigureGlobal().numRuns! / 50);
    await fc.assert(
      fc.asyncProperty(steps, fc.nat(3), async (plan, target) => void (await statesAfter(plan, target))),
      { numRuns, endOnFailure: true },
    );
  },
);
