import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { performance } from 'node:perf_hooks';
import { expect } from 'vitest';
import { BIN, type Workspace } from '../support/workspace';

const PEAK_MEMORY = new URL('./peak-memory.js', import.meta.url).href;

/** BENCH_SCALE=0.1 makes every benchmark a tenth of its size, to try it out. Targets then do not count. */
export const scale = Number(process.env.BENCH_SCALE ?? 1);
export const sized = (count: number) => Math.max(1, Math.round(count * scale));

export async function seconds(work: () => unknown) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

export function median(values: number[]) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)]!;
}

/** Times one whole Node process. Its output goes to a file, so that reading it takes no core away. */
export async function measureNode(workspace: Workspace, args: string[], { memory = true, env = {} } = {}) {
  const [out, err, peak] = ['bench.out', 'bench.err', 'bench.peak'].map((name) => workspace.path(name));
  const files = [openSync(out!, 'w'), openSync(err!, 'w')] as const;
  let status: number | null = null;
  const elapsed = await seconds(async () => {
    const child = spawn(process.execPath, [...(memory ? [`--import=${PEAK_MEMORY}`] : []), ...args], {
      cwd: workspace.folder,
      env: { ...workspace.env, NODE_OPTIONS: undefined, BENCH_PEAK_FILE: peak, ...env },
      stdio: ['ignore', ...files],
    });
    [status] = await once(child, 'exit');
  });
  files.forEach((file) => closeSync(file));
  return {
    status: status as number | null,
    seconds: elapsed,
    peakMegabytes: memory ? Number(readFileSync(peak!, 'utf8')) / 1024 : Number.NaN,
    stdoutFile: out!,
    stderr: readFileSync(err!, 'utf8'),
    records: (): any[] =>
      readFileSync(out!, 'utf8')
        .split('\n')
        .flatMap((line) => (line ? [JSON.parse(line)] : [])),
  };
}

export function measureCommand(workspace: Workspace, args: string[], options?: Parameters<typeof measureNode>[2]) {
  return measureNode(workspace, [BIN, ...args], options);
}

/** Prints one figure. With a target, a miss fails the benchmark once all its figures are printed. */
export function report(
  name: string,
  value: number,
  unit = '',
  { atLeast, atMost }: { atLeast?: number; atMost?: number } = {},
) {
  const met = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
  const target = atLeast === undefined ? atMost !== undefined && `at most ${atMost}` : `at least ${atLeast}`;
  const figure = value < 100 ? String(Number(value.toPrecision(3))) : Math.round(value).toLocaleString('en');
  const verdict = target ? `  (${target}${unit}: ${met ? 'met' : 'MISSED'})` : '';
  process.stdout.write(`${name.padEnd(64)} ${figure}${unit}${verdict}\n`);
  if (target && scale === 1) expect.soft(met, `${name} should be ${target}${unit}`).toBe(true);
}
