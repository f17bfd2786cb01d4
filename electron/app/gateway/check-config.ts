import type { KnownService } from '@shared/gateway/service';
import type { Context } from '../context';
import { allowListOf } from '../outside/allow-list';
import { describeTarget } from './config/database-target';
import { gatewayConfig } from './config/load';
import { openServerKey } from './keys';
import { loadClientIdentity } from './login/client-identity';
import { readMachineIdentity } from './login/machine-identity';
import { elsiSettings } from './login/trust-core';
import { adviceOn } from './services/advice';
import { servicesInFile, withClientSettings } from './services/catalogue';
import { startUpNotices } from './start-up-notices';

export interface ConfigCheck {
  database: string;
  services: KnownService[];
  notices: string[];
}

/** Reads the settings and the files that they name, as start-up does, but opens no port and no database. */
export async function checkConfig(context: Context): Promise<ConfigCheck> {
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
    await openServerKey(context, config, 'verifier.keyPath', verifier.keyPath ?? '', verifier.keyAlgorithm);
  return {
    database: describeTarget(config.target),
    services,
    notices: [...notices, ...startUpNotices(context, config, services)],
  };
}
