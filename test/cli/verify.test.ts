import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { beforeAll, describe, expect, it } from 'vitest';
import { AUDIENCE, diplomaIssuer } from '../support/presentations';
import { startSandbox, type TestSandbox } from '../support/sandbox';
import { Workspace } from '../support/workspace';

let sandbox: TestSandbox;
let workspace: Workspace;
let issuer: Awaited<ReturnType<typeof diplomaIssuer>>;
let sound: string;

beforeAll(async () => {
  sandbox = await startSandbox();
  workspace = sandbox.workspace;
  issuer = await diplomaIssuer(sandbox, { revoked: [1, 120] });
  sound = await issuer.presentation(0);
  writeFileSync(workspace.path('sound.jwt'), sound);
  writeFileSync(workspace.path('revoked.jwt'), await issuer.presentation(1));
  const unsupported = { status: { id: 'urn:status:1', type: 'SomeOtherStatus' } };
  writeFileSync(workspace.path('unknown.jwt'), await issuer.presentation(2, unsupported));
  writeFileSync(workspace.path('empty.jwt'), '\n');
});

describe('verify', () => {
  it.each([
    [['sound.jwt'], 0, ['valid']],
    [['sound.jwt', 'unknown.jwt'], 3, ['valid', 'undetermined']],
    [['unknown.jwt', 'revoked.jwt'], 1, ['undetermined', 'invalid']],
    [['revoked.jwt', 'missing.jwt', 'sound.jwt'], 2, ['invalid', 'valid']],
    [['empty.jwt'], 2, []],
  ])('exits on %j with %i', async (files, status, verdicts) => {
    const run = await workspace.run(['verify', ...files, '--json']);
    expect([run.status, run.records().map(({ verdict }) => verdict)]).toEqual([status, verdicts]);
  });

  it('says in words why, with the failure first', async () => {
    const { stdout } = await workspace.run(['verify', 'revoked.jwt', '--audience', AUDIENCE]);
    expect(stdout).toMatch(/^revoked.jwt:1: invalid\. .*revoked.*\n {2}FAILED/);
    expect(stdout).toContain(`RootTAO  ${issuer.root.did}`);
  });

  it.each(['--audience', '--nonce', '--snapshot'])('takes no empty %s for a check that was left out', async (flag) => {
    const { status, stderr } = await workspace.run(['verify', 'sound.jwt', flag, '']);
    expect([status, stderr]).toEqual([2, expect.stringContaining('It is empty')]);
  });

  it('gives a batch in order, and asks for each resource once', async () => {
    await issuer.writeFile(workspace.path('many.txt'), 400);
    const joined = new Workspace();
    let reports: any[] = [];
    const requests = await sandbox.countRequests(async () => {
      const args = ['verify', workspace.path('many.txt'), '--json', '--network', sandbox.baseUrl];
      reports = (await joined.run(args, { env: { TRUSTDESK_REUSE_SECONDS: '3600' } })).records();
    });
    expect(reports.map(({ source }) => Number(source.split(':').at(-1)) - 1)).toEqual([...Array(400).keys()]);
    expect(reports.flatMap(({ verdict }, index) => (verdict === 'valid' ? [] : index))).toEqual([1, 120]);
    expect(Math.max(...Object.values(requests))).toBe(1);
  });

  it('answers a pipe token by token, and stops at Ctrl+C', async () => {
    const child = workspace.spawn(['verify', '-', '--json']);
    child.stdin.write(`${sound}\n${sound}\n`);
    const [line] = await once(createInterface(child.stdout), 'line');
    expect(JSON.parse(line)).toMatchObject({ source: '-:1', verdict: 'valid' });
    child.kill('SIGINT');
    expect(await once(child, 'exit')).toEqual([3, null]);
  });

  it('loads no package but SQLite for a plain JWT', async () => {
    const noteModules = `import { createRequire, register } from 'node:module';
      register('data:text/javascript,' + encodeURIComponent(\`import { writeSync } from 'node:fs';
        export const load = (url, context, next) => (writeSync(2, url + ' '), next(url, context));\`));
      process.on('exit', () => console.error(Object.keys(createRequire('/').cache).join(' ')));`;
    writeFileSync(workspace.path('note.mjs'), noteModules);
    const { stderr } = await workspace.run(['verify', 'sound.jwt'], { env: { NODE_OPTIONS: '--import=./note.mjs' } });
    const packages = new Set(stderr.match(/(?<=node_modules\/)(@[^/]+\/)?[^/]+/g));
    expect([...packages].filter((name) => !/sqlite/.test(name))).toEqual([]);
    expect(stderr.match(/dist\/node\//g)?.length).toBeLessThan(15);
  });
});
