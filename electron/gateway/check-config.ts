import { describeTarget } from '@app/gateway/config/database-target';
import { gatewayConfig } from '@app/gateway/config/load';
import { openSigningKey } from '@app/gateway/keys';
import { adviceOn } from '@app/gateway/services/advice';
import { servicesInFile, withClientSettings } from '@app/gateway/services/catalogue';
import { startUpNotices } from '@app/gateway/start-up-notices';
import type { Context } from '@app/workspace/context';
import { allowListOf } from '@net/allow-list';
import { loadClientIdentity } from './verifier/login/client-identity';
import { readMachineIdentity } from './verifier/login/machine-identity';
import { elsiSettings } from './verifier/login/trust-core';

/** Reads the settings and the files that they name, as start-up does, but opens no port and no database. */
export async function checkConfig(context: Context) {
  const config = await gatewayConfig(context);
  const { verifier, m2m } = config;
  const notices = [...config.notices];
  const services = [...servicesInFile(config).values()]
    .map((written) => withClientSettings(config, written))
    .map((service) => ({ service, source: 'file' as const, advice: adviceOn(service, 'file') }));
  allowListOf(verifier.allowedHosts);
  await loadClientIdentity(context, config, (notice) => notices.push(notice));
  await elsiSettings(config);
  if (m2m.authEnabled) await readMachineIdentity(config);
  if (!verifier.generateKey)
    await openSigningKey(context, config, 'verifier.keyPath', verifier.keyPath ?? '', verifier.keyAlgorithm);
  return {
    database: describeTarget(config.target),
    services,
    notices: [...notices, ...startUpNotices(context, config, services)],
  };
}
