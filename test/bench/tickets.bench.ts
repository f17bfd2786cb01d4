import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readTokens } from '@trust/intake/read-tokens';
import { newTicket } from '@trust/intake/ticket';
import { sourcedTokens } from '@app/verify/token-files';
import { AUDIENCE, diplomaIssuer } from '../support/presentations';
import { startSandbox } from '../support/sandbox';
import { har, mail, pdf, qrPicture, RESPONSE_URI, wrap } from '../support/tickets';
import { measureCommand, median, report, seconds, sized } from './harness';

const ROUNDS = Math.max(3, sized(11));

it('answers a ticket almost as quickly as a bare token', async () => {
  const sandbox = await startSandbox();
  const { workspace } = sandbox;
  const vp = await (await diplomaIssuer(sandbox, { revoked: [] })).presentation(0);
  const [diploma] = JSON.parse(Buffer.from(vp.split('.')[1]!, 'base64url').toString()).vp.verifiableCredential;
  const words = 'We were sent this by an applicant, and would like to know whether it is real.\n'.repeat(30);
  const others = Array.from({ length: 100 }, (_, index) => ({
    url: `https://a.example/${index}?a=b`,
    answer: JSON.stringify({ words }),
  }));
  const tickets = {
    'a bare token': vp,
    prose: `Hello,\n${words}${wrap(vp, 72, '> ')}.\n\nThanks`,
    'a mail with HTML and an attachment': mail({ text: words, html: `<p>${words}</p>`, attachments: { 'vp.jwt': vp } }),
    'a trace of 100 requests': har(...others, { url: RESPONSE_URI, form: { vp_token: vp } }),
    'a picture of a QR code': qrPicture(diploma, { dots: 5 }),
    'a PDF with text': await pdf({ pages: [words + wrap(vp, 90)] }),
    'a PDF with a QR code': await pdf({ pages: [words], picture: qrPicture(diploma) }),
  };
  async function time(name: string) {
    const run = await measureCommand(workspace, ['verify', name, '--audience', AUDIENCE, '--json'], { memory: false });
    expect(run.records().map(({ verdict }) => verdict)).toEqual(['valid']);
    return run.seconds;
  }
  for (const [name, content] of Object.entries(tickets)) writeFileSync(workspace.path(name), content);
  const [bare = '', ...names] = Object.keys(tickets);
  await time(bare);
  const rounds: Record<string, number>[] = [];
  while (rounds.length < ROUNDS) {
    rounds.push({});
    for (const name of [bare, ...names]) rounds.at(-1)![name] = await time(name);
  }
  report(`verify, ${bare}`, 1000 * median(rounds.map((round) => round[bare]!)), ' ms');
  for (const name of names)
    report(`  ${name}`, median(rounds.map((round) => round[name]! / round[bare]!)), '×', { atMost: 3 });

  const count = sized(10_000);
  const list = Buffer.from(`${vp}\n`.repeat(count));
  const added: number[] = [];
  while (added.length < ROUNDS) {
    let found = 0;
    const split = await seconds(() => readTokens(list));
    const sorted = await seconds(async () => {
      for await (const tokens of sourcedTokens(newTicket('a', 'a'), { chunks: [list] })) found += tokens.length;
    });
    expect(found).toBe(count);
    added.push(sorted - split);
  }
  writeFileSync(workspace.path('list.txt'), list);
  const batch = await measureCommand(workspace, ['verify', 'list.txt', '--json'], { memory: false });
  expect(batch.status).toBe(0);
  report(
    `telling ${count} plain tokens from prose, of their batch's time`,
    (100 * median(added)) / batch.seconds,
    '%',
    { atMost: 2 },
  );
});
