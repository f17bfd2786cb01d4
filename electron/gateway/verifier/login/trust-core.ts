import type { GatewayConfig } from '@app/gateway/config/load';
import { batchReuseMs, openVerifier } from '@app/verify/open-verifier';
import type { Context } from '@app/workspace/context';
import { outsideOf } from '@app/workspace/outside';
import { TrustdeskError } from '@shared/errors/index';
import { withoutTrailingSlash } from '@shared/text';
import type { Outside } from '@trust/evidence';
import type { Verifier } from '@trust/verifier';
import { readCertificates } from './client-identity';
import { openLists } from './lists';
import { requirementsReader, type PolicySettings } from './scope-policy';

/** The one verification core, set up from `server.yaml`. */
export interface TrustCore {
  verifier: Verifier;
  requirementsOf: ReturnType<typeof requirementsReader>;
  /** Through the guarded fetcher, for a URL that a client gave. */
  fetchText(url: string, accept: string): Promise<string | undefined>;
}

export async function elsiSettings(config: GatewayConfig): Promise<Omit<PolicySettings, 'policies'>> {
  const { enabled, trustAnchors, validationEndpoint: endpoint } = config.elsi;
  if (!enabled) return {};
  if (!endpoint.host && trustAnchors.length === 0) {
    throw new TrustdeskError(
      'GATEWAY_CONFIG_INVALID',
      'elsi.enabled needs elsi.validationEndpoint.host or elsi.trustAnchors.',
    );
  }
  const anchors = await Promise.all(trustAnchors.map((file) => readCertificates(config, 'elsi.trustAnchors', file)));
  return {
    trustAnchors: anchors.flat().map(String),
    validationService: endpoint.host && withoutTrailingSlash(endpoint.host) + endpoint.validationPath,
  };
}

export async function openTrustCore(context: Context, config: GatewayConfig): Promise<TrustCore> {
  const { allowedHosts, statusListCacheExpiry, statusListHttpTimeout, tirCacheExpiry, policies } = config.verifier;
  const timeoutMs = statusListHttpTimeout * 1000;
  const strangers = outsideOf(context, allowedHosts, { reuseMs: statusListCacheExpiry * 1000, timeoutMs });
  const afresh = outsideOf(context, allowedHosts, { timeoutMs, maxBytes: 64 * 1024 });
  const lists = await openLists(context, config);
  const outside: Outside = { request: (request) => (request.configured ? lists : strangers).request(request) };
  const reuseMs = Math.min(batchReuseMs(context), statusListCacheExpiry * 1000, tirCacheExpiry * 1000);
  return {
    verifier: await openVerifier(context, { reuseMs, wrapOutside: () => outside }),
    requirementsOf: requirementsReader({ policies, ...(await elsiSettings(config)) }),
    async fetchText(url, accept) {
      const answer = URL.canParse(url) ? await afresh.request({ url, accept }) : undefined;
      return answer?.state === 'answered' && answer.status === 200 ? answer.body : undefined;
    },
  };
}
