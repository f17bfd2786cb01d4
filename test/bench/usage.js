import { subscribe } from 'node:diagnostics_channel';
import { renameSync, writeFileSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

// Writes what the process has used so far: as it ends, and for a server at each SIGUSR2.
const file = process.env.BENCH_USAGE_FILE;
if (isMainThread && file) {
  // A sandbox that it starts is not measured.
  delete process.env.BENCH_USAGE_FILE;
  let requests = 0;
  subscribe('undici:request:create', () => requests++);
  const write = () => {
    const { user, system } = process.cpuUsage();
    writeFileSync(`${file}.new`, JSON.stringify({ ms: (user + system) / 1000, requests }));
    renameSync(`${file}.new`, file);
  };
  process.on('exit', write).on('SIGUSR2', write);
}
