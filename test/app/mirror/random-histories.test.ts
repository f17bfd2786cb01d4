import fc from 'fast-check';
import { expect, it } from 'vitest';
import { openVerifier } from '@app/verify/open-verifier';
import { referencesOf } from '@ebsi/references';
import { accreditationOf } from '@sandbox/planting/organisation';
import type { Planting } from '@sandbox/planting/plant';
import { GENERATIONS } from '@shared/network';
import type { Report } from '@shared/report';
import { call } from '@wiring/dispatch';
import { expectAuditToAgree, expectViewsToAgree, judgedBy, type Judged } from '../../support/agreement';
import { auditorOf, diplomaFrom } from '../../support/registry';
import { DIPLOMA, Organisation, startSandbox, type Accredited } from '../../support/sandbox';

const HOUR = 3600;
const STEPS = 14;
const ACTS = ['renew', 'renew-briefly', 'revoke', 'revoke-key', 'expire-key', 'restore-key', 'issue'] as const;
const steps = fc.noBias(
  fc.array(fc.record({ act: fc.constantFrom(...ACTS), pick: fc.nat(7) }), { minLength: STEPS, maxLength: STEPS }),
);

const outcomeOf = ({ verdict, code }: Report) => `${verdict} ${code ?? ''}`;

it.each(['current', 'core'] as const)(
  'gives after one sync at the end the verdicts, tree, search and audit of each moment as they were live, on %s',
  { timeout: 600_000 },
  async (generation) => {
    const sandbox = await startSandbox(undefined, { versions: GENERATIONS[generation] });
    // Each step plants at a later hour, which moves the ledger's clock on, and the verifiers' with it.
    let second = Math.ceil(Date.now() / 1000);
    const now = () => new Date(second * 1000);
    const seen = new Set<string>();
    let runs = 0;

    async function live(history: { act: (typeof ACTS)[number]; pick: number }[]) {
      const witness = await auditorOf(sandbox, { now });
      const parties: (Accredited & { parent: Accredited; salt: string; isRevoked?: boolean })[] = [];
      const root = await sandbox.accredit(sandbox.supportOffice, { role: 'RootTAO' });
      for (const above of [-1, 0, 0, -1, 3]) {
        const [parent, salt] = [parties[above] ?? root, new Organisation(String(Math.random())).attributeId()];
        const role = above < 0 ? 'TAO' : 'TI';
        parties.push({ ...(await sandbox.accredit(parent, { role, reservedAttributeId: salt })), parent, salt });
      }
      const issuers = parties.filter(({ revision }) => revision.issuerType === 'TI');
      const tokens = await Promise.all(issuers.map((issuer) => diplomaFrom(sandbox, issuer)));
      const witnessed: { at: Date; token: string; outcome: string }[] = [];
      const moments: { at: string; judged: Judged[] }[] = [];

      for (const { act, pick } of history) {
        second += HOUR;
        const party = [...parties, ...issuers][pick]!;
        const { organisation, revision, did } = party;
        const withKeyUntil = (notAfter?: number) => {
          const [control, signing] = organisation.document.keys;
          return { dids: [{ did, keys: [control!, { ...signing!, notAfter }] }] };
        };
        let planting: Planting = { dids: [new Organisation(String(second)).document] };
        if (act === 'issue') tokens.push(await diplomaFrom(sandbox, issuers[pick % 3]!, { issuedAt: now() }));
        else if (act === 'revoke-key') planting = withKeyUntil(1);
        else if (act === 'expire-key') planting = withKeyUntil(second + 1.5 * HOUR);
        else if (act === 'restore-key') planting = withKeyUntil();
        else if (act === 'revoke') planting = { revisions: [{ ...revision, issuerType: 'Revoked', body: '' }] };
        else if (!party.isRevoked || generation !== 'core') {
          const expiresAt = new Date((second + (act === 'renew' ? 1000 : 2.5) * HOUR) * 1000);
          const terms = { role: revision.issuerType as 'TI', reservedAttributeId: party.salt, grants: [DIPLOMA] };
          const draft = { ...terms, references: referencesOf(sandbox), issuedAt: now(), expiresAt };
          planting = { revisions: [await accreditationOf(did, party.parent, draft)] };
        }
        party.isRevoked ||= act === 'revoke';
        await sandbox.plant({ ...planting, at: second });
        const verifier = await openVerifier(witness.context, { reuseMs: 1000 });
        for (const token of tokens) {
          witnessed.push({ at: now(), token, outcome: outcomeOf(await verifier.verify(token, { now: now() })) });
        }
        moments.push({ at: now().toISOString(), judged: await judgedBy(verifier, parties, now()) });
      }

      second += HOUR;
      await sandbox.plant({ at: second, dids: [new Organisation(String(second)).document] });
      const { context } = await auditorOf(sandbox, { now });
      await call(context, 'registry.sync', {});
      for (const { at, token, outcome } of witnessed) {
        const verifier = await openVerifier(context, { offline: true, at });
        const verdict = (await verifier.verify(token, { now: now(), at })).verdict;
        expect(verdict, `${at.toISOString()}: live, it was ${outcome}`).toBe(outcome.split(' ')[0]);
        seen.add(verdict);
      }
      // An audit starts a worker, so every other history is enough.
      for (const { at, judged } of runs++ % 2 === 0 ? moments : []) {
        await expectViewsToAgree(context, judged, { at });
        await expectAuditToAgree(context, judged, { at });
      }
    }

    const numRuns = Math.ceil(fc.readConfigureGlobal().numRuns! / 50);
    await fc.assert(fc.asyncProperty(steps, live), { numRuns, endOnFailure: true });
    expect(seen).toEqual(new Set(['valid', 'invalid']));
  },
);
