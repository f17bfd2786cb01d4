import { isDeepStrictEqual } from 'node:util';
import { TrustdeskError } from '@shared/errors/index';
import { generationOf, GENERATIONS, serviceTitle, type ApiVersions, type SecondNode } from '@shared/network';
import { baseUrlOf, isPortFree, type Instance, type InstanceFolder, type Settings } from './instance';
import { portTaken } from './launch';

/** These trust one another and share what credentials cite, so they come as one generation. */
const TRUST_SERVICES = [
  'authorisation',
  'didRegistry',
  'issuersRegistry',
  'schemasRegistry',
  'policiesRegistry',
] as const;

export interface Choices extends Partial<Pick<Settings, 'issuerReplies' | 'quirks2023'>> {
  port?: number;
  versions?: Partial<ApiVersions>;
  secondNode?: SecondNode | 'none';
}

const onlyForLegacy = (what: string): TrustdeskError =>
  new TrustdeskError('INVALID_INPUT', `${what} applies to the legacy APIs, and this sandbox serves Core alone.`, {
    remedy: 'Leave that option out, or add --generation current.',
  });

function versionsFor(current: ApiVersions, requested: Partial<ApiVersions> = {}): ApiVersions {
  const fits = (generation: ApiVersions) =>
    TRUST_SERVICES.every((service) => (requested[service] ?? generation[service]) === generation[service]);
  const generation = [current, ...Object.values(GENERATIONS)].find(fits);
  if (!generation) throw new TrustdeskError('INVALID_INPUT', 'A sandbox cannot mix registries of two generations.');
  const versions = { ...generation, ...Object.fromEntries(Object.entries(requested).filter(([, version]) => version)) };
  if (generationOf(versions) === 'core' && !isDeepStrictEqual(versions, GENERATIONS.core)) {
    throw onlyForLegacy('A choice of Timestamp or Track and Trace version');
  }
  if (versions.authorisation === 'v3' && versions.timestamp !== 'v3') {
    throw new TrustdeskError(
      'INVALID_INPUT',
      `${serviceTitle('timestamp', versions.timestamp)} needs the current generation.`,
    );
  }
  return versions;
}

/** Writes what was asked for into the instance's file, and says whether that changed anything. */
export async function settle(folder: InstanceFolder, choices: Choices): Promise<boolean> {
  const before = await folder.readOrCreate();
  const { issuerReplies = before.settings.issuerReplies, quirks2023 = before.settings.quirks2023 } = choices;
  const versions = versionsFor(before.settings.versions, choices.versions);
  if (generationOf(versions) === 'core' && (quirks2023 || issuerReplies === 'earlier')) {
    throw onlyForLegacy(quirks2023 ? '--quirks2023' : '--issuer-replies');
  }
  const { secondNode = before.settings.secondNode ?? 'none' } = choices;
  const after: Instance = {
    ...before,
    port: choices.port || before.port,
    settings: { versions, issuerReplies, quirks2023, ...(secondNode !== 'none' && { secondNode }) },
  };
  if (isDeepStrictEqual(before, after)) return false;
  if (folder.hasRun && after.port !== before.port) {
    throw new TrustdeskError(
      'SANDBOX_SETTING_FIXED',
      `This sandbox lives at ${baseUrlOf(before)}, which its credentials embed.`,
    );
  }
  if (folder.hasRun && versions.authorisation !== before.settings.versions.authorisation) {
    throw new TrustdeskError(
      'SANDBOX_SETTING_FIXED',
      'This sandbox has run as another generation, which its credentials cite.',
    );
  }
  if (generationOf(versions) !== 'core' && secondNode !== 'none') {
    throw new TrustdeskError('INVALID_INPUT', 'Only a Core sandbox can have a second node.', {
      remedy: 'Leave --second-node out, or add --generation core.',
    });
  }
  if (after.port !== before.port && !(await isPortFree(after.port)))
    throw portTaken(after, 'Choose another port, or leave --port out.');
  await folder.write(after);
  return true;
}
