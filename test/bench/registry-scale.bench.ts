import { closeSync, openSync, rmSync, statSync, writeSync } from 'node:fs';
import path from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { mirrorOf } from '@app/mirror/mirror-database';
import { workersFor } from '@app/verify/judge-share';
import type { Context, Task } from '@app/workspace/context';
import { LATEST, recordKey } from '@store/mirror/records';
import type { PublicJwk } from '@trust/records';
import { call } from '@wiring/dispatch';
import { contextOf } from '../support/context';
import { startSandbox, type TestSandbox } from '../support/sandbox';
import { Workspace } from '../support/workspace';
import { measureCommand, measureNode, median, report, seconds, sized } from './harness';

const [SMALL, MEDIUM, LARGE] = [sized(1000), sized(10_000), sized(100_000)];
const MAX_MEGABYTES = 600;
const FLOOR = fileURLToPath(new URL('./accreditation-floor.js', import.meta.url));

/** Each accreditation with its signer's key, in a file for each thread. */
function writeSignatures(context: Context, workspace: Workspace, threads: number) {
  const { records, prepare } = mirrorOf(context);
  const signed = prepare<{ signer: string; kid: string; body: string }>(
    `SELECT accredited_by AS signer, key_id AS kid, value ->> 'body' AS body
     FROM attribute JOIN record ON id = record_id WHERE filing = 'filed' AND attribute.until > ${LATEST}`,
  ).all();
  const keys = new Map<string, PublicJwk | undefined>();
  const names = Array.from({ length: threads }, (_, share) => workspace.path(`signatures-${share}.txt`));
  const files = names.map((name) => openSync(name, 'w'));
  signed.forEach(({ signer, kid, body }, index) => {
    if (!keys.has(kid)) {
      const methods = records.get(recordKey('did', signer))!.value!.verificationMethod!;
      keys.set(kid, methods.find(({ id }) => id === kid)!.publicKeyJwk);
    }
    const jwk = keys.get(kid)!;
    if (jwk.crv === 'P-256') writeSync(files[index % threads]!, `${JSON.stringify(jwk)} ${body}\n`);
  });
  files.forEach((file) => closeSync(file));
  return names;
}

/** First audits take turns with a process that checks nothing but the signatures, so both meet the same machine. */
async function auditsAgainstFloor(workspace: Workspace, signatures: string[]) {
  const rounds = [];
  for (let round = 0; round < 5; round++) {
    rmSync(path.join(workspace.home, 'cache'), { recursive: true });
    const audit = await measureCommand(workspace, ['audit', '--json']);
    const floor = await measureNode(workspace, [FLOOR, ...signatures], { memory: false });
    expect([audit.status, floor.status, floor.stderr]).toEqual([0, 0, '']);
    rounds.push({ floor: floor.seconds, ratio: audit.seconds / floor.seconds });
  }
  const ratios = rounds.map(({ ratio }) => ratio);
  return { floor: median(rounds.map(({ floor }) => floor)), ratio: median(ratios), worst: Math.max(...ratios) };
}

async function longestStallMs(work: () => Promise<unknown>) {
  const delay = monitorEventLoopDelay({ resolution: 5 });
  delay.enable();
  await work();
  delay.disable();
  return delay.max / 1e6;
}

/** Cancels work once it is well under way: the main thread does nothing new after that. */
function stallAtStartMs(work: (task: Task) => Promise<unknown>) {
  const stop = new AbortController();
  const progress: Task['progress'] = ({ done = 0 }) => void (done > sized(2000) && stop.abort());
  return longestStallMs(() =>
    work({ signal: stop.signal, progress }).catch((error: unknown) => {
      if (!stop.signal.aborted) throw error;
    }),
  );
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
  const register = await measureCommand(workspace, ['register', '--json']);
  expect(register.records().filter(({ state }) => state === 'active').length).toBeGreaterThanOrEqual(issuers);
  const exported = await measureCommand(workspace, ['snapshot', 'export', file, '--json']);
  const opened = await measureCommand(new Workspace(), ['snapshot', 'check', file, '--json']);
  expect(opened.records()[0].counts).toEqual(exported.records()[0].counts);
  expect(opened.records()[0].counts.issuers).toBeGreaterThan(issuers);
  return {
    runs: { audit, 'snapshot export': exported, 'opening a snapshot': opened, register },
    repeat,
    megabytes: statSync(file).size / 2 ** 20,
  };
}

it('audit, register, snapshots and the console on a large registry', async () => {
  const sandbox = await startSandbox();
  const { workspace } = sandbox;
  const context = await contextOf(workspace);
  const growTo = async (issuers: number) => {
    const generating = await seconds(() => sandbox.port.configure({ issuers }));
    const syncing = await seconds(() => call(context, 'registry.sync', {}));
    report(`syncing up to ${issuers} issuers (generated in ${generating.toFixed(0)} s)`, syncing, ' s');
  };

  await growTo(SMALL);
  const small = await consoleMs(context, sandbox);
  await growTo(MEDIUM);
  const medium = await commandsOn(workspace, MEDIUM);
  await growTo(LARGE);
  const large = await commandsOn(workspace, LARGE);

  for (const name of Object.keys(large.runs) as (keyof typeof large.runs)[]) {
    report(`${name}, ${LARGE} issuers`, large.runs[name].seconds, ' s');
    report(`  against ${MEDIUM}`, large.runs[name].seconds / medium.runs[name].seconds, '×', { atMost: 12 });
    report('  peak memory', large.runs[name].peakMegabytes, ' MB', { atMost: MAX_MEGABYTES });
  }
  const opening = large.runs['opening a snapshot'].seconds / large.runs['snapshot export'].seconds;
  report('opening a snapshot against exporting it', opening, '×', { atMost: 2 });
  report('size of that mirror', statSync(mirrorOf(context).file).size / 2 ** 20, ' MB');
  report('size of that snapshot', large.megabytes, ' MB');
  const [first, threads] = [large.runs.audit.seconds, workersFor(LARGE)];
  const { floor, ratio, worst } = await auditsAgainstFloor(workspace, writeSignatures(context, workspace, threads));
  report(`its signatures alone, on ${threads} threads`, floor, ' s');
  report('first audit against that floor', ratio, '×', { atMost: 2.5 });
  report('  in its worst round', worst, '×');
  report('a repeat with no change is faster by', first / large.repeat.seconds, '×', { atLeast: 10 });

  for (const [name, ms] of await consoleMs(context, sandbox)) {
    report(`${name}, ${LARGE} issuers (${small.get(name)!.toFixed(1)} ms with ${SMALL})`, ms, ' ms', {
      atMost: Math.ceil(Math.max(100, 2 * small.get(name)!)),
    });
  }
  const audit = (task: Task) => call(context, 'audit.run', { at: new Date().toISOString() }, task);
  const sync = (task: Task) => call(context, 'registry.sync', {}, task);
  report('longest stall of the main thread as an audit starts', await stallAtStartMs(audit), ' ms');
  report('longest stall of the main thread as a sync starts', await stallAtStartMs(sync), ' ms');
});
