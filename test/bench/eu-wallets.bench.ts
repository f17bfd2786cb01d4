import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { certify } from '../support/certificates';
import { mdoc, REQUEST, sdJwtUnder } from '../support/mdoc';
import { Workspace } from '../support/workspace';
import { measureCommand, measureNode, median, report, sized } from './harness';

const COUNT = sized(10_000);
// The libraries' start-up is measured and left out, and ours is not.
const LIBRARY_COUNT = sized(1000);
const ROUNDS = 3;
const LIBRARIES = fileURLToPath(new URL('library-verify.js', import.meta.url));

const root = await certify('C=FI, CN=Root', { authority: true });
const [signer, stranger] = [await certify('C=FI, CN=Signer', { by: root }), await certify('C=FI, CN=Signer')];
const isForged = (index: number) => index % 100 === 99;
const claimsOf = (index: number) =>
  Object.fromEntries(Array.from({ length: 8 }, (_, claim) => [`claim_${claim}`, `value ${index}`]));

it.each(['mdoc', 'sd-jwt'] as const)('verifies a batch of %s presentations under a certificate', async (format) => {
  const workspace = new Workspace();
  const tokens: string[] = [];
  for (let index = 0; index < COUNT; index++) {
    const [chain, claims] = [[isForged(index) ? stranger : signer], claimsOf(index)];
    tokens.push(await (format === 'mdoc' ? mdoc(chain, { claims }) : sdJwtUnder(chain, claims)));
  }
  writeFileSync(workspace.path('tokens.txt'), tokens.join('\n'));
  writeFileSync(workspace.path('root.pem'), root.pem);
  const request = ['--audience', REQUEST.audience, '--nonce', REQUEST.nonce, '--response-uri', REQUEST.responseUri];
  // A key-binding JWT is fresh for minutes only.
  const flags = [...request, '--trust-anchor', 'root.pem', '--offline', '--json', '--at', new Date().toISOString()];

  async function secondsOf(running: ReturnType<typeof measureNode>, count: number) {
    const { seconds, records, stderr, status } = await running;
    const reports = records();
    const wrong = reports.find(({ verdict }, index) => verdict !== (isForged(index) ? 'invalid' : 'valid'));
    expect([reports.length, wrong], `Exit status ${status}. ${stderr}`).toEqual([count, undefined]);
    return seconds;
  }
  const ownRate = async () =>
    COUNT / (await secondsOf(measureCommand(workspace, ['verify', 'tokens.txt', ...flags], { memory: false }), COUNT));
  async function libraryRate(paths: 'pkijs' | 'node') {
    const argsFor = (count: number) => [LIBRARIES, format, 'tokens.txt', String(count), paths, JSON.stringify(REQUEST)];
    const run = (count: number) => secondsOf(measureNode(workspace, argsFor(count), { memory: false }), count);
    return LIBRARY_COUNT / ((await run(LIBRARY_COUNT + 1)) - (await run(1)));
  }
  const rounds: Record<'ours' | 'pkijs' | 'node', number>[] = [];
  while (rounds.length < ROUNDS)
    rounds.push({ pkijs: await libraryRate('pkijs'), ours: await ownRate(), node: await libraryRate('node') });
  const against = (side: 'pkijs' | 'node') => median(rounds.map((round) => round.ours / round[side]));

  report(
    `verify, ${COUNT} ${format} presentations under a certificate`,
    median(rounds.map(({ ours }) => ours)),
    ' a second',
  );
  report("  the format's library, with pkijs for the path", median(rounds.map(({ pkijs }) => pkijs)), ' a second');
  report('  verify against that', against('pkijs'), '×', { atLeast: 2 });
  report('  against the same with one bare OpenSSL check for the path', against('node'), '×');
});
