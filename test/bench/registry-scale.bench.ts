import { createPublicKey, verify, type KeyObject } from 'node:crypto';
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { expect, it } from 'vitest';
import type { Context } from '@app/context';
import { call } from '@app/dispatch';
import { mirrorOf } from '@app/registry/mirror-database';
import { recordKey } from '@store/mirror/records';
import { decodeJws } from '@trust/jws/decode';
import { contextOf } from '../support/context';
import { startSandbox, type TestSandbox } from '../support/sandbox';
import { Workspace } from '../support/workspace';
import { measureCommand, median, report, seconds, sized } from './harness';

const [SMALL, MEDIUM, LARGE] = [sized(1000), sized(10_000), sized(100_000)];
const MAX_MEGABYTES = 600;

/** One core's time for nothing but each accreditation's signature, and one import for each key. */
function signatureSeconds(context: Context) {
  const { records } = mirrorOf(context);
  const keys = new Map<unknown, KeyObject>();
  let elapsed = 0;
  for (const { value } of records.ofKind('attribute')) {
    const jws = value?.body ? decodeJws(value.body) : undefined;
    if (jws?.header.alg !== 'ES256') continue;
    const { kid } = jws.header;
    const methods = records.get(recordKey('did', String(jws.payload.iss)))!.value!.verificationMethod!;
    const [data, signature] = [Buffer.from(jws.signingInput), Buffer.from(jws.signature, 'base64url')];
    const start = performance.now();
    if (!keys.has(kid))
      keys.set(kid, createPublicKey({ key: { ...methods.find(({ id }) => id === kid)!.publicKeyJwk }, format: 'jwk' }));
    const isGood = verify('sha256', data, { key: keys.get(kid)!, dsaEncoding: 'ieee-p1363' }, signature);
    elapsed += performance.now() - start;
    expect(isGood).toBe(true);
  }
  return elapsed / 1000;
}

async function longestStallMs(work: () => Promise<unknown>) {
  const delay = monitorEventLoopDelay({ resolution: 5 });
  delay.enable();
  await work();
  delay.disable();
  return delay.max / 1e6;
}

async function consoleMs(context: Context, sandbox: TestSandbox) {
  const root = sandbox.generated(0);
  const questions = {
    'open the tree': async () => {
      await call(context, 'registry.status', {});
      await call(context, 'registry.children', {});
      return (await call(context, 'registry.children', { parent: root.attributeId() })).total;
    },
    'search for a DID': async () => (await call(context, 'registry.search', { text: root.did.slice(0, 16) })).length,
    'search for a common type': async () =>
      (await call(context, 'registry.search', { text: 'diploma', limit: 20 })).length,
    'filter the table by a common type': async () => (await call(context, 'registry.list', { text: 'diploma' })).total,
    'impact of revoking a root': async () =>
      (await call(context, 'chain.impact', { as: 'support-office', did: root.did })).counts.loses,
  };
  const times = new Map<string, number>();
  for (const [name, ask] of Object.entries(questions)) {
    const runs: number[] = [];
    for (let run = 0; run < 5; run++)
      runs.push(await seconds(async () => expect(await ask(), name).toBeGreaterThan(0)));
    times.set(name, median(runs) * 1000);
  }
  return times;
}

async function commandsOn(workspace: Workspace, issuers: number) {
  const file = workspace.path(`${issuers}.gz`);
  const audit = await measureCommand(workspace, ['audit', '--json']);
  expect([audit.status, audit.records()]).toEqual([0, []]);
  const repeat = await measureCommand(workspace, ['audit', '--json']);
  const exported = await measureCommand(workspace, ['snapshot', 'export', file, '--json']);
  const opened = await measureCommand(new Workspace(), ['snapshot', 'check', file, '--json']);
  expect(opened.records()[0].counts).toEqual(exported.records()[0].counts);
  expect(opened.records()[0].counts.issuers).toBeGreaterThan(issuers);
  return {
    runs: { audit, 'snapshot export': exported, 'opening a snapshot': opened },
    repeat,
    megabytes: statSync(file).size / 2 ** 20,
  };
}

it('audit, snapshots and the console on a large registry', async () => {
  const sandbox = await startSandbox();
  const { workspace } = sandbox;
  const context = await contextOf(workspace);
  const growTo = async (issuers: number) => {
    await sandbox.port.configure({ issuers });
    return longestStallMs(() => call(context, 'registry.sync', {}));
  };

  await growTo(SMALL);
  const small = await consoleMs(context, sandbox);
  await growTo(MEDIUM);
  const medium = await commandsOn(workspace, MEDIUM);
  const syncStall = await growTo(LARGE);
  const large = await commandsOn(workspace, LARGE);

  for (const name of Object.keys(large.runs) as (keyof typeof large.runs)[]) {
    report(`${name}, ${LARGE} issuers`, large.runs[name].seconds, ' s');
    report(`  against ${MEDIUM}`, large.runs[name].seconds / medium.runs[name].seconds, '×', { atMost: 12 });
    report('  peak memory', large.runs[name].peakMegabytes, ' MB', { atMost: MAX_MEGABYTES });
  }
  report('size of that snapshot', large.megabytes, ' MB');
  const [first, floor, cores] = [
    large.runs.audit.seconds,
    signatureSeconds(context),
    Math.min(availableParallelism(), 4),
  ];
  report('first audit against its signatures alone, on one core', first / floor, '×');
  report(`first audit against its signatures alone, on ${cores} cores`, first / (floor / cores), '×', { atMost: 2 });
  report('a repeat with no change is faster by', first / large.repeat.seconds, '×', { atLeast: 10 });

  for (const [name, ms] of await consoleMs(context, sandbox)) {
    report(`${name}, ${LARGE} issuers (${small.get(name)!.toFixed(1)} ms with ${SMALL})`, ms, ' ms', {
      atMost: Math.ceil(Math.max(100, 2 * small.get(name)!)),
    });
  }
  report('longest stall of the main thread during a sync', syncStall, ' ms');
  report(
    'longest stall of the main thread during an audit',
    await longestStallMs(() => call(context, 'audit.run', { at: new Date().toISOString() })),
    ' ms',
  );
});
