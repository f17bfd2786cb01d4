import fc from 'fast-check';
import { expect, it } from 'vitest';
import { openEvidence } from '@app/mirror/evidence/open-evidence';
import { attributeUrl } from '@ebsi/references';
import { ACCREDITATION_STATES } from '@shared/endings';
import { accreditationState } from '@trust/chain/state';
import { statusEntry } from '@trust/create/status-list';
import { createVerifier } from '@trust/verifier';
import { call } from '@wiring/dispatch';
import { auditorOf } from '../../support/registry';
import { DIPLOMA, inDays, Organisation, startSandbox, type Accredited, type TestSandbox } from '../../support/sandbox';
import { resigned } from '../../support/signers';

const FAULTS = ['none', 'revoked', 'invited', 'expired', 'early', 'forged', 'too-wide', 'listed', 'junk'] as const;
type Step = { parent: number; second?: number; role: 'TAO' | 'TI'; fault: (typeof FAULTS)[number] };

const steps = fc.array<Step>(
  fc.record({
    parent: fc.nat(),
    second: fc.option(fc.nat(), { nil: undefined, freq: 2 }),
    role: fc.constantFrom('TAO', 'TAO', 'TI'),
    fault: fc.oneof(fc.constant('none' as const), fc.constantFrom(...FAULTS)),
  }),
  { minLength: 6, maxLength: 10 },
);

/** Each fault in turn, and then an issuer that is sound by its second parent alone. */
const EVERY_FAULT: Step[] = [
  ...FAULTS.map((fault) => ({ parent: 0, role: 'TAO' as const, fault })),
  { parent: 3, second: 0, role: 'TI', fault: 'none' },
];

async function plantStep(sandbox: TestSandbox, planted: Accredited[], { role, fault, ...step }: Step) {
  const parent = planted[step.parent % planted.length]!;
  const signer = fault === 'forged' ? new Organisation('forger') : parent.organisation;
  const second =
    step.second === undefined
      ? undefined
      : await sandbox.accredit(planted[step.second % planted.length]!, {
          role: 'TAO',
          organisation: parent.organisation,
        });
  const status = fault === 'listed' && statusEntry(await sandbox.statusList(parent.organisation, [7]), 7);
  const made = await sandbox.accredit(parent, {
    role,
    ...(fault === 'expired' && { expiresAt: inDays(-2) }),
    ...(fault === 'early' && { issuedAt: inDays(2) }),
    ...(fault === 'too-wide' && { grants: [{ ...DIPLOMA, types: ['Passport'] }] }),
  });
  const body = await resigned(signer, made.revision.body, ({ vc }) => {
    if (status) vc.credentialStatus = status;
    const other = second && { id: attributeUrl(sandbox, second.did, second.attributeId), type: 'IssuanceCertificate' };
    if (other) vc.termsOfUse = [vc.termsOfUse, other].flat();
  });
  await sandbox.plant({
    revisions: [{ ...made.revision, body: fault === 'invited' ? '' : fault === 'junk' ? 'x' : body }],
  });
  if (fault === 'revoked') await sandbox.revoke(made);
  return made;
}

it('gives the verifier’s own state in the register, the tree, its filter, search and `chain show`', async () => {
  const sandbox = await startSandbox();
  const { context, sync } = await auditorOf(sandbox);
  await call(context, 'identities.create', { name: 'reader' });
  const tops = [await sandbox.chain(), await sandbox.chain()];
  await call(context, 'networks.pinRoot', { root: tops[0]!.root.did });

  async function statesAfter(plan: Step[]) {
    const planted = tops.map(({ tao }) => tao);
    for (const step of plan) planted.push(await plantStep(sandbox, planted, step));
    await sync();
    const register = (await call(context, 'audit.register', { limit: 1000 })).items;
    const filtered = new Map<string, string>();
    for (const state of ACCREDITATION_STATES)
      for (const node of (await call(context, 'registry.list', { state, limit: 1000 })).items)
        filtered.set(node.attributeId, state);

    const verifier = createVerifier(await openEvidence(context, { reuseMs: Infinity, leavesMirror: true }));
    const states = [];
    for (const { did, attributeId: prefixed } of planted) {
      const attributeId = prefixed.slice(2);
      const standing = await verifier.standing(did, attributeId, { now: new Date() });
      const state = accreditationState(standing);
      const same = (row: { attributeId: string }) => row.attributeId === attributeId;
      const shown = await call(context, 'chain.accreditations', { as: 'reader', did });
      expect(shown.find(same)).toMatchObject({ state, verdict: standing.verdict });
      expect(register.find(same)?.state).toBe(state);
      expect(filtered.get(attributeId)).toBe(state);
      expect((await call(context, 'registry.path', { attributeId })).at(-1)?.state).toBe(state);
      const [found] = await call(context, 'registry.search', { text: did });
      expect(found!.roles.length > 0).toBe(shown.some(({ verdict }) => verdict === 'valid'));
      states.push(state);
    }
    return states;
  }

  expect((await statesAfter(EVERY_FAULT)).join(' ')).toBe(
    'active broken active revoked invited expired not-yet-valid broken broken revoked broken active',
  );
  const numRuns = Math.ceil(fc.readConfigureGlobal().numRuns! / 34);
  await fc.assert(
    fc.asyncProperty(steps, async (plan) => void (await statesAfter(plan))),
    { numRuns, endOnFailure: true },
  );
}, 180_000);
