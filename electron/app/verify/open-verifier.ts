import { openEvidence, type EvidenceOptions } from '@app/mirror/evidence/open-evidence';
import { heldSnapshot } from '@app/mirror/held-snapshots';
import { trustNetworkOf } from '@app/mirror/trust-network';
import type { Context } from '@app/workspace/context';
import { outsideOf } from '@app/workspace/outside';
import { TrustdeskError } from '@shared/errors/index';
import type { TrustPolicy } from '@shared/policy';
import type { ReportedSnapshot } from '@shared/report';
import { timestampText } from '@shared/timestamps';
import type { Outside } from '@trust/evidence';
import type { Verifier } from '@trust/verifier';
import { assembleVerifier, type VerifierParts } from './assemble';
import { compiledSchemas } from './compiled-schemas';
import { trustedListsOf } from './trust-lists/source';

export interface OpenVerifierOptions extends EvidenceOptions {
  /** Outside hosts that may be contacted. Offline, none is. */
  allowHosts?: readonly string[];
  policy?: TrustPolicy;
  wrapOutside?(outside: Outside): Outside;
}

const REUSE_SECONDS = 30;
const PINS_MAX_AGE_MS = 1000;

const NO_OUTSIDE: Outside = {
  request: async ({ url }) => ({
    state: 'unavailable',
    reason: `${new URL(url).host} is not contacted while offline.`,
  }),
};

/** For how long one run over many tokens reuses what the registries answered. */
export function batchReuseMs({ env }: Context): number {
  const seconds = env.TRUSTDESK_REUSE_SECONDS?.trim() || String(REUSE_SECONDS);
  if (/^\d{1,5}(\.\d+)?$/.test(seconds)) return Number(seconds) * 1000;
  throw new TrustdeskError('INVALID_INPUT', 'TRUSTDESK_REUSE_SECONDS is not a number of seconds.');
}

function describeSnapshot(context: Context, id: string): ReportedSnapshot {
  const { info, network } = heldSnapshot(context, id);
  const { fileName, createdAt, signer, anchor } = info;
  const provenance = anchor ? `${info.provenance} It was anchored ${timestampText(anchor)}.` : info.provenance;
  return { fileName, network: info.network, createdAt, signer, pinnedRoots: [...network.pinnedRoots], provenance };
}

export async function openVerifierParts(context: Context, choices: OpenVerifierOptions = {}): Promise<VerifierParts> {
  const { offline, snapshot, reuseMs, allowHosts, policy, wrapOutside = (outside) => outside } = choices;
  const outside = offline || snapshot ? NO_OUTSIDE : outsideOf(context, allowHosts, { reuseMs });
  return {
    evidence: await openEvidence(context, choices),
    outside: wrapOutside(outside),
    trustedLists: { listsAbout: (subjects) => trustedListsOf(context).listsAbout(subjects) },
    schemas: compiledSchemas(context),
    settings: {
      policy,
      snapshot: snapshot ? describeSnapshot(context, snapshot) : undefined,
    },
  };
}

/**
 * It may be kept for as long as the context lives, and starts anew when the pinned roots change. Without `reuseMs`,
 * each token reads the pins and the registries afresh.
 */
export async function openVerifier(context: Context, choices: OpenVerifierOptions = {}): Promise<Verifier> {
  const open = async (): Promise<Verifier> => assembleVerifier(await openVerifierParts(context, choices));
  if (choices.snapshot !== undefined) return open();

  const maxAgeMs = Math.min(choices.reuseMs ?? 0, PINS_MAX_AGE_MS);
  let held: { roots: string; verifier: Promise<Verifier> } | undefined;
  let readAt = 0;
  function current(): Promise<Verifier> {
    const now = context.now().getTime();
    if (held && Math.abs(now - readAt) < maxAgeMs) return held.verifier;
    const roots = trustNetworkOf(context).pinnedRoots.join();
    if (held?.roots !== roots) held = { roots, verifier: open() };
    readAt = now;
    return held.verifier;
  }
  await current();
  return {
    verify: async (...question) => (await current()).verify(...question),
    signedBy: async (...question) => (await current()).signedBy(...question),
    chainOf: async (...question) => (await current()).chainOf(...question),
  };
}
