import { Counter } from 'prom-client';
import { RENEWAL_SECONDS } from '@app/gateway/keys';
import { startUpNotices } from '@app/gateway/start-up-notices';
import { askConfigured } from '@app/workspace/operator-http';
import { messageOf } from '@shared/errors/index';
import { withoutTrailingSlash } from '@shared/text';
import type { Gateway, Mount } from '../gateway';
import { acceptMultipartForms } from '../http/parameters';
import { allowOrigins } from './cors';
import { sendRefusal } from './errors';
import { loginRoutes, walletUrlRoute } from './login-routes';
import { openLoginContext, type LoginContext } from './login/login-context';
import { sweepLogins } from './login/record-attempt';
import { assetRoutes } from './page/send-page';
import { discoveryRoutes, tokenRoutes } from './token-routes';
import { walletRoutes } from './wallet-routes';
import { watchRoutes } from './watch-routes';

const RECORD_SECONDS = 0.5;
const SWEEP_SECONDS = 30;

async function followRemoteServices(gateway: Gateway, { services }: LoginContext): Promise<void> {
  const { configEndpoint, updateInterval } = gateway.config.configRepo;
  if (!configEndpoint) return;
  let told = await services
    .readRemote()
    .catch((error: unknown) => [
      `The configuration service will be asked again in ${updateInterval} s. ${messageOf(error)}`,
    ]);
  told.forEach(gateway.notice);
  gateway.every(updateInterval, 'Reading the configuration service', async () => {
    const faults = await services.readRemote();
    for (const fault of faults) if (!told.includes(fault)) gateway.log.warn(fault);
    told = faults;
  });
}

function watchValidator({ context, config: { elsi }, healthChecks }: Gateway): void {
  const { host, healthPath } = elsi.validationEndpoint;
  if (!elsi.enabled || !host) return;
  healthChecks.set('JAdES-Validator', async () => {
    const { status } = await askConfigured(context, { url: withoutTrailingSlash(host) + healthPath });
    if (status !== 200) throw new Error(`it answered HTTP ${status}`);
  });
}

function keepTidy(gateway: Gateway, loginContext: LoginContext): void {
  const { attempts } = loginContext;
  gateway.every(RECORD_SECONDS, 'Recording logins', () => attempts.flush());
  gateway.every(SWEEP_SECONDS, 'Deleting expired logins', () =>
    Promise.all([sweepLogins(loginContext), attempts.sweep()]),
  );
  gateway.onStop(() => sweepLogins(loginContext).finally(() => attempts.flush()));
}

export const mount: Mount = async (app, gateway) => {
  const { context, config } = gateway;
  const judged = new Counter({
    name: 'trustdesk_presentations_total',
    help: 'Presentations judged, by service, flow and verdict.',
    labelNames: ['service', 'flow', 'verdict'],
    registers: [gateway.metrics],
  });
  const loginContext = await openLoginContext(context, {
    host: () => gateway.baseUrl,
    notice: gateway.notice,
    count: (service, flow, verdict) => judged.inc({ service, flow, verdict }),
    onKey: (key) => gateway.every(RENEWAL_SECONDS, 'Publishing the token key', () => key.renew()),
  });
  await followRemoteServices(gateway, loginContext);
  const services = await loginContext.services.all();
  // Making an RSA key takes a while, and a gateway that only issues never needs it.
  if (services.length > 0 || !config.verifier.generateKey) await loginContext.tokenKey();
  startUpNotices(context, config, services).forEach(gateway.notice);
  keepTidy(gateway, loginContext);
  watchValidator(gateway);

  app.setErrorHandler(sendRefusal);
  const watchers = await watchRoutes(app, gateway, loginContext);
  loginRoutes(app, gateway, loginContext);
  assetRoutes(app);
  await app.register(async (shared) => {
    allowOrigins(shared, loginContext.services);
    acceptMultipartForms(shared);
    discoveryRoutes(shared, loginContext);
    walletUrlRoute(shared, gateway, loginContext);
    walletRoutes(shared, gateway, loginContext, watchers);
    tokenRoutes(shared, gateway, loginContext);
  });
};
