import { expect, it } from 'vitest';
import { startSandbox } from '../support/sandbox';
import { clientOf } from './client';

it('generates a registry that grows without changing, and in which an audit finds nothing wrong', async () => {
  const sandbox = await startSandbox(undefined, { issuers: 250 });
  const client = clientOf(sandbox);
  const issuer = (index: number) =>
    client.read('issuersRegistry', `/issuers/${sandbox.generated(index).did}?version=deprecated`);
  const before = await issuer(29);

  await sandbox.workspace.ok('sync');
  const findings = await sandbox.workspace.ok('audit');
  expect(findings.filter(({ severity }) => severity !== 'info')).toEqual([]);

  const { total } = await client.read('issuersRegistry', '/issuers');
  const interrupted = new AbortController();
  const growing = sandbox.port.configure({
    issuers: 100_000,
    signal: interrupted.signal,
    onProgress: () => interrupted.abort(),
  });
  await expect(growing).rejects.toThrow();
  await Promise.all([sandbox.port.configure({ issuers: 2010 }), sandbox.port.configure({ issuers: 2010 })]);
  expect((await client.read('issuersRegistry', '/issuers')).total).toBe(total + 2010 - 250);
  expect(await issuer(29)).toEqual(before);

  const placeOf = async (index: number) => (await issuer(index)).attributes[0];
  expect(await placeOf(2000)).toMatchObject({ issuerType: 'RootTAO' });
  expect(await placeOf(41)).toMatchObject({
    issuerType: 'TAO',
    tao: sandbox.generated(1).did,
    rootTao: sandbox.generated(0).did,
  });
  expect(await placeOf(42)).toMatchObject({ tao: sandbox.generated(41).did });
});
