import { expect, it, onTestFinished } from 'vitest';
import { hostedFile, receiveList } from '@app/governance/status/hosted-lists';
import { contextOf } from '../../../support/context';
import { ENGINES, startDatabase } from '../../../support/databases';
import { Workspace } from '../../../support/workspace';

const id = '0123456789abcdef';
const NOW = Date.now();

it.each(ENGINES)('on %s, a hosted list is replaced only by one that was signed later', async (engine) => {
  const server = await startDatabase(engine);
  const context = await contextOf(new Workspace({ TRUSTDESK_DATABASE_URL: await server.createDatabase() }));
  onTestFinished(() => context.close().then(server.stop));
  const send = (name: string, signedAt: number, revision: number) =>
    receiveList(context, { version: 1, id, signedAt, revision, revocation: `${name}.b.c`, suspension: 'a.b.c' });
  const served = () => hostedFile(context, `${id}-revocation.jwt`);

  await Promise.all([send('newer', NOW, 9), send('older', NOW, 8), send('oldest', NOW - 1000, 7)]);
  expect(await served()).toBe('newer.b.c');
  await send('restored', NOW + 1000, 2);
  expect(await served()).toBe('restored.b.c');
  expect(await hostedFile(context, 'ffffffffffffffff-revocation.jwt')).toBeUndefined();
});
