import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { AUDIENCE, diplomaIssuer } from '../support/presentations';
import { samplesAreAbsent, samplesFolder } from '../support/samples';
import { startSandbox } from '../support/sandbox';
import { har, mail, pdf, qrPicture, RESPONSE_URI, walletRequest } from '../support/tickets';
import type { Workspace } from '../support/workspace';

let workspace: Workspace;
let vp: string;

const payloadOf = (token: string) => JSON.parse(Buffer.from(token.split('.')[1]!, 'base64url').toString());
function verify(name: string, content: string | Uint8Array, ...args: string[]) {
  writeFileSync(workspace.path(name), content);
  return workspace.run(['verify', name, ...args]);
}

beforeAll(async () => {
  const sandbox = await startSandbox();
  workspace = sandbox.workspace;
  vp = await (await diplomaIssuer(sandbox, { revoked: [] })).presentation(0);
});

it('answers a pasted message about its token, and not about its greeting', async () => {
  const input = `Hello,\n\nis this real? ${vp}.\n\nThanks\nThe front desk\n`;
  const { status, stdout, stderr } = await workspace.run(['verify', '-', '--reply'], { input });
  expect([status, stdout.match(/not valid|intact|diploma is valid/g)]).toEqual([0, ['diploma is valid']]);
  expect(stderr).toContain('Ignored in the input: 3 lines of other text (line 1, line 5, line 6).');
});

it('gives one report for each token of a mail, and exits 2 if a part could not be read', async () => {
  const diploma = await pdf({ picture: qrPicture(payloadOf(vp).vp.verifiableCredential[0]) });
  const run = await verify(
    'a.eml',
    mail({ text: vp, attachments: { 'd.pdf': diploma, 'cut.pdf': diploma.subarray(0, 99) } }),
    '--json',
  );
  expect(run.records().map(({ source, verdict }) => `${source} ${verdict}`)).toEqual([
    'a.eml > body:1 valid',
    'a.eml > d.pdf > page 1 > QR code valid',
  ]);
  expect([run.status, run.stderr]).toEqual([2, expect.stringContaining('a.eml > cut.pdf cannot be read')]);
});

it("judges by a trace's own request unless told otherwise, in a bundle too", async () => {
  const trace = har(walletRequest(AUDIENCE, 'fresh', 's'), { url: RESPONSE_URI, form: { vp_token: vp, state: 's' } });
  const [report] = (await verify('a.har', trace, '--json', '--bundle', 'case.json')).records();
  expect(report).toMatchObject({
    code: 'NONCE_MISMATCH',
    summary: expect.stringContaining(
      'audience and nonce were taken from the trace (answer to request 1 to employer.example)',
    ),
  });
  const [replayed] = (await workspace.run(['ticket', 'replay', 'case.json', '--json'])).records();
  expect(replayed.summary).toBe(report.summary);

  const [told] = (await verify('a.har', trace, '--json', '--nonce', 'other')).records();
  expect(told).toMatchObject({ code: 'NONCE_MISMATCH', facts: { expected: 'other' } });
  expect(told.summary).toContain('The expected audience was taken');
});

it('gives no verdict and no reply where there is no token', async () => {
  const { status, stdout, stderr } = await verify('a.txt', 'Hello,\nit does not work.\n', '--reply');
  expect([status, stdout, stderr]).toEqual([2, '', expect.stringContaining('NO_TOKEN')]);
});

describe.skipIf(samplesAreAbsent)('tickets as they reach a desk', () => {
  const run = (name: string) =>
    workspace.run(['verify', path.join(samplesFolder, '../cases/tickets', name), '--json', '--offline']);

  it.each(['inline.eml', 'login.har', 'qr.png'])('%s gives one report, of a token that is whole', async (name) => {
    expect((await run(name)).records().map(({ format }) => format)).toEqual([expect.stringMatching(/^jwt_v[cp]$/)]);
  });

  it('a request link is called that', async () => {
    const { status, stdout, stderr } = await run('request-link.txt');
    expect([status, stdout, stderr]).toEqual([2, '', expect.stringMatching(/a verifier's request[^]*\(NO_TOKEN\)/)]);
  });
});
