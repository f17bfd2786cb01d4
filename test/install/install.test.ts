import { execFile, spawn } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it } from 'vitest';
import { projectRoot } from '../../scripts/rooms.js';
import { certify } from '../support/certificates';
import { startPackageRegistry } from '../support/package-registry';
import { mail, pdf, qrPicture } from '../support/tickets';
import { Workspace } from '../support/workspace';
import { dummyElectronIn, extractApp, fusesOf } from './desktop-package';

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

async function npmInstall(folder: string, specifier: string) {
  writeFileSync(path.join(folder, 'package.json'), '{}');
  await run(folder, 'npm', 'install', specifier);
}

let packing: Promise<unknown> | undefined;

/** Builds the copy of the source, as `npm pack` does. */
async function tarball() {
  if (!packing) symlinkSync(realpathSync(path.join(projectRoot, 'node_modules')), path.join(source, 'node_modules'));
  await (packing ??= run(source, 'npm', 'pack'));
  return path.join(
    source,
    readdirSync(source).find((name) => name.endsWith('.tgz'))!,
  );
}

const project = scratch.path('project');
const unpacked = path.join(project, 'release', `linux${process.arch === 'x64' ? '' : `-${process.arch}`}-unpacked`);

/** In a folder of its own, since electron-builder cannot follow a linked node_modules. */
async function desktopPackage(root: string) {
  await tarball();
  for (const name of ['package.json', 'package-lock.json', 'electron-builder.yml', 'dist', 'resources'])
    cpSync(path.join(source, name), path.join(project, name), { recursive: true });
  await run(project, 'npm', 'ci', '--omit=dev', '--ignore-scripts');
  const builder = path.join(projectRoot, 'node_modules', '.bin', 'electron-builder');
  await run(project, builder, '--linux', 'dir', ...dummyElectronIn(scratch.path('electron')));
  extractApp(unpacked, root);
}

describe.each(['the tarball', 'git', 'the desktop package'])('installed from %s', (name) => {
  const folder = scratch.path(name);
  const isDesktop = name === 'the desktop package';
  const root = path.join(folder, ...(isDesktop ? ['app'] : ['node_modules', 'trustdesk']));
  const [bin, ...script] = isDesktop
    ? [process.execPath, path.join(root, 'dist', 'node', 'cli.js')]
    : [path.join(folder, 'node_modules', '.bin', 'trustdesk')];
  const trustdesk = (...args: string[]) => run(folder, bin!, ...script, ...args, '--yes');

  beforeAll(async () => {
    mkdirSync(folder);
    env.TRUSTDESK_HOME = path.join(folder, 'home');
    if (isDesktop) await desktopPackage(root);
    else await npmInstall(folder, name === 'git' ? `git+${pathToFileURL(source).href}` : await tarball());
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
    const child = spawn(bin!, [...script, 'open', '--no-launch'], { env });
    try {
      const { value: url } = await createInterface(child.stdout)[Symbol.asyncIterator]().next();
      const script = /src="([^"]+\.js)"/.exec(await (await fetch(url)).text())![1]!;
      expect((await fetch(new URL(script, url))).headers.get('content-type')).toContain('javascript');
    } finally {
      if (child.kill()) await once(child, 'exit');
    }
  });

  it.runIf(name !== 'git')(
    'runs the desktop shell, and loads every module without a development dependency',
    async () => {
      const modules = path.join(isDesktop ? root : folder, 'node_modules');
      expect(['vite', 'vue', 'electron'].filter((tool) => existsSync(path.join(modules, tool)))).toEqual([]);
      env.TRUSTDESK_HOME = path.join(folder, 'first', 'launch');
      const { stdout } = await run(
        folder,
        process.execPath,
        fileURLToPath(new URL('run-shell.js', import.meta.url)),
        root,
      );
      expect(JSON.parse(stdout)).toEqual({
        verdict: 'valid',
        hasPage: true,
        loaded: expect.toSatisfy((count) => count > 50),
      });
    },
  );

  it.runIf(isDesktop)('reads a key in PEM, and a certificate', async () => {
    const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    writeFileSync(path.join(folder, 'key.pem'), privateKey.export({ type: 'pkcs8', format: 'pem' }));
    writeFileSync(path.join(folder, 'anchor.pem'), (await certify('CN=Anchor', { authority: true })).pem);
    Object.assign(env, {
      TRUSTDESK_HOME: path.join(folder, 'home'),
      TRUSTDESK_PASSPHRASE: 'a long passphrase for a test',
    });
    expect((await trustdesk('identity', 'import', 'holder', 'key.pem', '--method', 'key')).stdout).toContain(
      'did:key:',
    );
    await expect(trustdesk('verify', 'vp.jwt', '--trust-anchor', 'anchor.pem')).rejects.toMatchObject({
      code: 1,
      stdout: expect.stringContaining('ACCREDITATION_REVOKED'),
    });
  });

  it.runIf(isDesktop)('cannot be made to run a script from outside its archive', async () => {
    const outside = readdirSync(path.join(unpacked, 'resources', 'app.asar.unpacked'), {
      recursive: true,
      withFileTypes: true,
    });
    expect(outside.filter((entry) => entry.isFile() && !entry.name.endsWith('.node'))).toEqual([]);
    expect(await fusesOf(path.join(unpacked, 'trustdesk-console'))).toMatchObject({
      runAsNode: false,
      nodeOptions: false,
      inspect: false,
      onlyAsar: true,
    });
  });
});
