import { expect } from 'vitest';
import type { Context } from '@app/workspace/context';
import type { AuditFinding } from '@shared/audit';
import { ACCREDITATION_STATES, type AccreditationState } from '@shared/endings';
import type { View } from '@shared/registry';
import type { ChainLink, Verdict } from '@shared/report';
import { accreditationState } from '@trust/chain/state';
import type { Verifier } from '@trust/verifier';
import { call } from '@wiring/dispatch';
import { findingsOf } from './registry';

/** What a verifier said of one attribute. */
export interface Judged {
  did: string;
  attributeId: string;
  verdict: Verdict;
  state: AccreditationState;
  chain: ChainLink[];
}

export function judgedBy(verifier: Verifier, attributes: { did: string; attributeId: string }[], now = new Date()) {
  return Promise.all(
    attributes.map(async ({ did, attributeId: written }): Promise<Judged> => {
      const attributeId = written.replace(/^0x/, '');
      const { verdict, chain } = await verifier.chainOf(did, attributeId, { now });
      return { did, attributeId, verdict, chain, state: accreditationState({ verdict, chain }) };
    }),
  );
}

/** The register, the tree, its filter and search. `judged` has every attribute of its organisations. */
export async function expectViewsToAgree(context: Context, judged: Judged[], view: View = {}) {
  const register = (await call(context, 'audit.register', { ...view, limit: 1000 })).items;
  const filtered = [];
  for (const state of ACCREDITATION_STATES)
    for (const { attributeId } of (await call(context, 'registry.list', { ...view, state, limit: 1000 })).items)
      filtered.push({ attributeId, state });

  for (const { did, attributeId, state } of judged) {
    const statesIn = (rows: Pick<Judged, 'attributeId' | 'state'>[]) =>
      rows.filter((row) => row.attributeId === attributeId).map((row) => row.state);
    const [found] = await call(context, 'registry.search', { ...view, text: did });
    expect({
      ...view,
      register: statesIn(register),
      filter: statesIn(filtered),
      tree: statesIn(await call(context, 'registry.path', { ...view, attributeId })),
      hasRole: found!.roles.length > 0,
    }).toEqual({
      ...view,
      register: [state],
      filter: [state],
      tree: [state],
      hasRole: judged.some((other) => other.did === did && other.state === 'active'),
    });
  }
}

const STATE_RULES: Partial<Record<AuditFinding['rule'], AccreditationState>> = {
  'invitation-pending': 'invited',
  expired: 'expired',
  suspended: 'suspended',
  'not-yet-valid': 'not-yet-valid',
  'revoked-in-status-list': 'revoked',
};

/** The audit reports a fault where it lies, and does not repeat it below. What the registry has ended is no finding. */
export async function expectAuditToAgree(context: Context, judged: Judged[], view: View = {}) {
  const findings = await findingsOf(context, view);
  const on = (attributeId: string) => findings.filter((finding) => finding.attributeId === attributeId);
  const isFault = ({ severity, rule }: AuditFinding) => severity === 'critical' || rule === 'junk-attribute';
  for (const { attributeId, state, chain } of judged) {
    const own = on(attributeId);
    const isFaulty = chain.some((link) => on(link.attributeId).some(isFault));
    const named = own.flatMap(({ rule }) => STATE_RULES[rule] ?? [])[0];
    const audited = named ?? (isFaulty ? 'broken' : 'active');
    const about = `${view.at ?? 'now'}: ${own.map(({ rule }) => rule).join()}`;
    if (chain[0]?.issuerType === 'Revoked') expect(own.filter(isFault), about).toEqual([]);
    else expect(audited, about).toBe(state);
  }
}
