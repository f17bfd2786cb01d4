import { execFile, execFileSync, spawn } from 'node:child_process';
import { randomBytes, randomInt } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { findProgram } from '../../scripts/find-program.js';

export const ENGINES = ['sqlite', 'postgres', 'mysql'] as const;
export type Engine = (typeof ENGINES)[number];

export interface DatabaseServer {
  /** The URL of a new, empty database. */
  createDatabase(): Promise<string>;
  stop(): Promise<void>;
}

/** It lies below the ports that the system hands out and those of sandboxes, so no other test takes it meanwhile. */
export async function freePort(): Promise<number> {
  for (;;) {
    const port = randomInt(10_000, 20_000);
    const server = createServer().listen(port, '127.0.0.1');
    const isFree = await once(server, 'listening').then(Boolean, () => false);
    if (isFree) return new Promise((resolve) => server.close(() => resolve(port)));
  }
}

function program(name: string): string {
  const versions = existsSync('/usr/lib/postgresql') ? readdirSync('/usr/lib/postgresql').reverse() : [];
  const found = findProgram(name, ['/usr/sbin', ...versions.map((version) => `/usr/lib/postgresql/${version}/bin`)]);
  if (!found) throw new Error(`${name} is missing. Install Debian's postgresql and mariadb-server, as npm test does.`);
  return found;
}

/** Neither server runs as root. */
function account(): { uid?: number; gid?: number } {
  if (process.getuid?.() !== 0) return {};
  const id = (flag: string) => Number(execFileSync('id', [flag, 'nobody']));
  return { uid: id('-u'), gid: id('-g') };
}

const RECIPES = {
  postgres: (data: string, port: number) => ({
    prepare: ['initdb', '-D', data, '-U', 'tester', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync'],
    serve: ['postgres', '-D', data, '-h', '127.0.0.1', '-p', String(port), '-k', '', '-F'],
    stopSignal: 'SIGQUIT' as const,
    base: `postgres://tester@127.0.0.1:${port}`,
    async query(statement: string) {
      const client = new pg.Client({ host: '127.0.0.1', port, user: 'tester', database: 'postgres' });
      await client.connect();
      await client.query(statement).finally(() => client.end());
    },
  }),
  mysql: (data: string, port: number) => {
    const common = [
      '--no-defaults',
      `--datadir=${data}`,
      '--innodb-log-file-size=8M',
      '--innodb-flush-log-at-trx-commit=0',
    ];
    return {
      prepare: ['mariadb-install-db', ...common, '--auth-root-authentication-method=normal', '--skip-test-db'],
      serve: ['mariadbd', ...common, '--bind-address=127.0.0.1', `--port=${port}`, `--socket=${data}/socket`],
      stopSignal: 'SIGKILL' as const,
      base: `mysql://root@127.0.0.1:${port}`,
      async query(statement: string) {
        const connection = await mysql.createConnection({ host: '127.0.0.1', port, user: 'root' });
        await connection.query(statement).finally(() => connection.end());
      },
    };
  },
};

/** A real server on loopback, in a scratch folder. Stop it in `afterAll`. */
export async function startDatabase(engine: Engine): Promise<DatabaseServer> {
  const folder = mkdtempSync(path.join(os.tmpdir(), `trustdesk-${engine}-`));
  const newName = () => `db_${randomBytes(6).toString('hex')}`;
  const remove = () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  if (engine === 'sqlite') {
    return { createDatabase: async () => `sqlite:${folder}/${newName()}.db`, stop: async () => remove() };
  }

  const options = { ...account(), cwd: folder, env: { PATH: process.env.PATH, TMPDIR: folder } };
  if (options.uid !== undefined) chownSync(folder, options.uid, options.gid!);
  const { prepare, serve, stopSignal, base, query } = RECIPES[engine](path.join(folder, 'data'), await freePort());
  await promisify(execFile)(program(prepare[0]!), prepare.slice(1), options);

  const server = spawn(program(serve[0]!), serve.slice(1), { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
  let log = '';
  server.stderr.on('data', (text) => (log += text));
  const exited = once(server, 'exit');
  const kill = () => void server.kill(stopSignal);
  process.once('exit', kill);
  const stop = async () => {
    process.off('exit', kill);
    kill();
    await exited;
    remove();
  };

  const deadline = Date.now() + 120_000;
  while (
    !(await query('select 1').then(
      () => true,
      () => false,
    ))
  ) {
    if (server.exitCode !== null || Date.now() > deadline) {
      await stop();
      throw new Error(`${engine} did not start:\n${log}`);
    }
    await sleep(100);
  }
  return {
    async createDatabase() {
      const name = newName();
      await query(`create database ${name}`);
      return `${base}/${name}`;
    },
    stop,
  };
}
