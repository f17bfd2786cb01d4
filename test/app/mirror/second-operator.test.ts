import { expect, it } from 'vitest';
import { CORE_VERSIONS } from '@shared/network';
import { startEnvironment } from '../../support/environment';
import { startSandbox } from '../../support/sandbox';
import { Workspace } from '../../support/workspace';

it('has a sync ask a second operator for each revocation state', async () => {
  const sandbox = await startSandbox(undefined, { versions: CORE_VERSIONS });
  const { env, nodeRequests } = await startEnvironment(sandbox);
  const { tao, issuer } = await sandbox.chain();
  await sandbox.statusList(issuer.organisation);
  await sandbox.revoke(tao);
  await new Workspace(env).ok('sync', '--network', 'core-preprod');

  const states = [/\/identifiers\/did/, /\/attributes\?/, /\/attributes\/\w+$/, /\/revisions\?/, /\/proxies\/\w+\/./];
  for (const state of states) {
    const urls = new Set(nodeRequests.map(({ url }) => url).filter((url) => state.test(url)));
    const nodesAsked = (url: string) => new Set(nodeRequests.filter((one) => one.url === url).map(({ host }) => host));
    expect(new Set([...urls].map((url) => nodesAsked(url).size)), String(state)).toEqual(new Set([2]));
  }
});
