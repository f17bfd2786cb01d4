import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import path from 'node:path';
import autocannon from 'autocannon';
import { expect, it } from 'vitest';
import { startSandbox } from '../support/sandbox';
import { report, seconds, sized } from './harness';

const BARE_SERVER = `require('node:http').createServer((_, response) => response.end('x'.repeat(1500)))
  .listen(0, '127.0.0.1', function () { console.log(this.address().port); });`;

async function readsPerSecond(url: string, paths: string[]) {
  let next = 0;
  const requests = [{ setupRequest: (request: object) => ({ ...request, path: paths[next++ % paths.length] }) }];
  const result = await autocannon({ url, requests, connections: 16, duration: Math.min(5, sized(50)) });
  expect(result.non2xx + result.errors).toBe(0);
  return result.requests.total / result.duration;
}

it('generates issuers, and serves them', async () => {
  const [small, large] = [sized(10_000), sized(100_000)];
  const sandbox = await startSandbox();
  const first = await seconds(() => sandbox.port.configure({ issuers: small }));
  const rest = await seconds(() => sandbox.port.configure({ issuers: large }));
  report(`sandbox: generating ${small} issuers`, first, ' s');
  report(`sandbox: generating ${large} issuers`, first + rest, ' s');
  report(
    'sandbox: the ledger on disk',
    statSync(path.join(sandbox.workspace.home, 'sandbox', 'ledger.db')).size / 1e6,
    ' MB',
  );

  const paths = Array.from(
    { length: small },
    (_, index) => sandbox.generated(Math.floor((index * large) / small)).did,
  ).flatMap((did) => [
    `/did-registry/v5/identifiers/${did}`,
    `/trusted-issuers-registry/v5/issuers/${did}?version=deprecated`,
  ]);
  const rate = await readsPerSecond(sandbox.baseUrl, paths);
  const bare = spawn(process.execPath, ['-e', BARE_SERVER]);
  sandbox.workspace.cleanups.push(() => bare.kill());
  const [port] = await once(bare.stdout, 'data');
  report('sandbox: reads of DID documents and issuers', rate, '/s');
  report(
    'sandbox: the same, as a share of a bare Node server',
    rate / (await readsPerSecond(`http://127.0.0.1:${Number(port)}`, paths)),
    '×',
  );
});
