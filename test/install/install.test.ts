import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it } from 'vitest';
import { projectRoot } from '../../scripts/rooms.js';
import { startPackageRegistry } from '../support/package-registry';
import { mail, pdf, qrPicture } from '../support/tickets';
import { Workspace } from '../support/workspace';

const LONG = 900_000;
const NOT_SOURCE = ['.git', 'node_modules', 'dist', 'release', 'test-results'];
const AUDIENCE = ['--audience', 'https://employer.example'];

const scratch = new Workspace();
const source = scratch.path('source');
let env: NodeJS.ProcessEnv;

const run = (cwd: string, program: string, ...args: string[]) =>
  promisify(execFile)(program, args, { cwd, env, maxBuffer: 1e8 });

beforeAll(async () => {
  const registry = await startPackageRegistry();
  scratch.cleanups.push(registry.close);
  env = { ...scratch.env, ...registry.env, npm_config_audit: 'false', npm_config_update_notifier: 'false' };
  cpSync(projectRoot, source, {
    recursive: true,
    filter: (file) => !NOT_SOURCE.includes(path.relative(projectRoot, file)),
  });
  await run(source, 'git', 'init');
  await run(source, 'git', 'add', '.');
  await run(source, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.org', 'commit', '-m', 'All');
});

async function packed() {
  symlinkSync(path.join(projectRoot, 'node_modules'), path.join(source, 'node_modules'));
  await run(source, 'npm', 'pack');
  return path.join(
    source,
    readdirSync(source).find((name) => name.endsWith('.tgz'))!,
  );
}

describe.each([
  ['the tarball', packed],
  ['git', async () => `git+${pathToFileURL(source).href}`],
])('installed from %s', (name, specifier) => {
  const folder = scratch.path(name);
  const bin = path.join(folder, 'node_modules', '.bin', 'trustdesk');
  const trustdesk = (...args: string[]) => run(folder, bin, ...args, '--yes');

  beforeAll(async () => {
    mkdirSync(folder);
    writeFileSync(path.join(folder, 'package.json'), '{}');
    env.TRUSTDESK_HOME = path.join(folder, 'home');
    await run(folder, 'npm', 'install', await specifier());
  }, LONG);

  async function useLibrary() {
    cpSync(fileURLToPath(new URL('use-library.ts', import.meta.url)), path.join(folder, 'use-library.mts'));
    const tools = path.join(projectRoot, 'node_modules');
    const types = ['--typeRoots', path.join(tools, '@types'), '--types', 'node'];
    await run(folder, path.join(tools, '.bin', 'tsc'), '--strict', '--module', 'nodenext', ...types, 'use-library.mts');
    const { baseUrl } = JSON.parse((await trustdesk('network', 'show', '--json')).stdout);
    const { stdout } = await run(folder, process.execPath, 'use-library.mjs', baseUrl, 'vp.jwt', AUDIENCE[1]!);
    const { verdict, loaded } = JSON.parse(stdout);
    const own = loaded.filter((url: string) => url.includes('/trustdesk/dist/'));
    const code = own.map((url: string) => readFileSync(new URL(url), 'utf8')).join('');
    expect([verdict, code.includes('mirror.db')]).toEqual(['valid', true]);
    expect(code.match(/workspace\.db|keytar|fastify|kysely/g)).toBeNull();
  }

  it('does the main job', async () => {
    await trustdesk('identity', 'create', 'college');
    await trustdesk(
      'accredit',
      'college',
      '--as',
      'ministry',
      '--role',
      'ti',
      '--type',
      'Diploma',
      '--out',
      'invitation.json',
    );
    await trustdesk('accept', 'invitation.json', '--as', 'college');
    await trustdesk('issue', '--as', 'college', '--to', 'student', '--type', 'Diploma', '--out', 'diploma.jwt');
    await trustdesk('present', 'diploma.jwt', '--as', 'student', ...AUDIENCE, '--out', 'vp.jwt');
    expect((await trustdesk('verify', 'vp.jwt', ...AUDIENCE)).stdout).toMatch(/^vp.jwt:1: valid/);
    // Without a status entry it fits into a QR code.
    const short = await trustdesk(
      'issue',
      '--as',
      'college',
      '--to',
      'ministry',
      '--type',
      'Diploma',
      '--status',
      'none',
    );
    const picture = qrPicture(short.stdout.trim());
    const attachments = { 'diploma.pdf': await pdf({ picture }), 'code.png': picture };
    writeFileSync(path.join(folder, 'ticket.eml'), mail({ html: '<p>Hello</p>', attachments }));
    expect((await trustdesk('verify', 'ticket.eml')).stdout).toMatch(
      /^ticket.eml > diploma.pdf > page 1 > QR code: valid/,
    );
    if (name === 'the tarball') await useLibrary();
    await trustdesk('revoke', 'college', '--as', 'ministry');
    await expect(trustdesk('verify', 'vp.jwt', ...AUDIENCE)).rejects.toMatchObject({
      code: 1,
      stdout: expect.stringContaining('ACCREDITATION_REVOKED'),
    });
  });

  it('serves the console', async () => {
    const child = spawn(bin, ['open', '--no-launch'], { env });
    try {
      const [url] = await once(createInterface(child.stdout), 'line');
      const script = /src="([^"]+\.js)"/.exec(await (await fetch(url)).text())![1]!;
      expect((await fetch(new URL(script, url))).headers.get('content-type')).toContain('javascript');
    } finally {
      child.kill();
      await once(child, 'exit');
    }
  });

  it('loads every bundle, the desktop shell too, without a development dependency', async () => {
    expect(['vite', 'vue', 'electron'].filter((tool) => existsSync(path.join(folder, 'node_modules', tool)))).toEqual(
      [],
    );
    const loader = fileURLToPath(new URL('load-bundles.js', import.meta.url));
    const { stdout } = await run(folder, process.execPath, loader, path.join(folder, 'node_modules', 'trustdesk'));
    expect(JSON.parse(stdout)).toEqual({ modules: expect.toSatisfy((count) => count > 50), exposed: ['trustdesk'] });
  });
});
