import type { FastifyInstance } from 'fastify';
import { Counter, Gauge } from 'prom-client';
import { AUTH_PATH } from '@app/gateway/issuance/kinds';
import { requestStore } from '@app/gateway/issuance/stores';
import { gatewayKey, RENEWAL_SECONDS } from '@app/gateway/keys';
import { OFFICE_PATH, runOperation } from '@app/governance/issuance/office/office';
import { isOperation } from '@app/governance/issuance/office/operations';
import { ensureUnlocked } from '@app/signing/identities/signers';
import { explainError } from '@app/workspace/explain-error';
import { allowListOf } from '@net/allow-list';
import type { Gateway, Mount } from '../gateway';
import { OAuthError, sendOperation } from '../http/errors';
import { announce, PRESENCE_SECONDS, purge, type Issuer } from './protocol/issuer';
import { walletRoutes } from './wallet-routes';

/** For a console that is elsewhere. */
function officeRoutes(app: FastifyInstance, { context, requireAdmin }: Gateway): void {
  app.addHook('onRequest', requireAdmin);
  app.post<{ Params: { name: string } }>(`${OFFICE_PATH}/:name`, ({ params: { name }, body }, reply) => {
    if (!isOperation(name)) throw new OAuthError('not_found', 'There is no such operation.', { status: 404 });
    return sendOperation(reply, () => runOperation(context, name, body ?? {}));
  });
}

const PURGE_SECONDS = 3600;

async function openIssuer(gateway: Gateway): Promise<Issuer> {
  const { context, config, identity, metrics, log } = gateway;
  // A setting that is not a host is better refused now than at the first request.
  allowListOf(config.issuer.allowedHosts);
  const requests = await requestStore(context);
  const events = new Counter({
    name: 'trustdesk_issuer_requests_total',
    help: 'Credential requests that were taken (offered, unsolicited), collected, or could not be signed (failed).',
    labelNames: ['event'],
    registers: [metrics],
  });
  new Gauge({
    name: 'trustdesk_issuer_requests_waiting',
    help: 'Credential requests that wait for a decision.',
    registers: [metrics],
    async collect() {
      this.set(await requests.count(true).catch(() => NaN));
    },
  });
  return {
    context,
    identity,
    settings: config.issuer,
    get url() {
      return gateway.baseUrl;
    },
    get authUrl() {
      return gateway.baseUrl + AUTH_PATH;
    },
    key: await gatewayKey(context, 'issuer', 'ES256'),
    signing: new Map(),
    report(event, code) {
      events.inc({ event });
      if (code) log.warn({ code }, 'An offered credential could not be signed. Its request says why.');
      context.emit({ type: 'changed' });
    },
  };
}

/** Asked for now, while someone is there to type a passphrase, and not in the middle of a wallet's request. */
async function openKeys({ context, identity, notice }: Gateway): Promise<void> {
  if (!identity) return;
  await ensureUnlocked(context, identity).catch((thrown: unknown) => {
    const { message, remedy } = explainError(thrown);
    notice(`Offers wait in the Inbox for as long as ${identity.name} cannot sign. ${message} ${remedy}`);
  });
}

export const mount: Mount = async (app, gateway) => {
  const issuer = await openIssuer(gateway);
  await openKeys(gateway);
  gateway.onStart(() => announce(issuer, true));
  gateway.every(PRESENCE_SECONDS, "Announcing the issuer's address", () => announce(issuer, true));
  gateway.every(RENEWAL_SECONDS, "Publishing the issuer's key", () => issuer.key.renew());
  gateway.every(PURGE_SECONDS, 'Deleting old offers and requests', () => purge(gateway.context));
  gateway.onStop(async () => {
    await Promise.all(issuer.signing.values());
    if (issuer.url) await announce(issuer, false);
  });

  await app.register(async (scope) => walletRoutes(scope, gateway, issuer));
  await app.register(async (scope) => officeRoutes(scope, gateway));
};
