import { readFileSync, writeFileSync } from 'node:fs';
import { base64, har, mail, qrPicture, RESPONSE_URI, walletRequest } from '../support/tickets';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';

const AUDIENCE = 'https://employer.example';

test('support drops whatever came, and gets one answer', async ({ app, page, browser }) => {
  const workspace = new Workspace();
  // With status entries it would not fit in a QR code.
  const issue = 'issue --as university --to student --type Diploma --status none --out diploma.jwt';
  await workspace.ok(...issue.split(' '));
  await workspace.ok(
    'present',
    'diploma.jwt',
    '--as',
    'student',
    '--audience',
    AUDIENCE,
    '--nonce',
    'n',
    '--out',
    'vp.jwt',
  );
  const [diploma, vp] = ['diploma.jwt', 'vp.jwt'].map((name) => readFileSync(workspace.path(name), 'utf8').trim()) as [
    string,
    string,
  ];
  const [main, verdict, field] = [
    page.getByRole('main'),
    page.getByRole('region', { name: 'Verdict' }),
    page.getByLabel('Credential or presentation'),
  ];
  async function open(name: string, content: string | Uint8Array) {
    writeFileSync(workspace.path(name), content);
    await app.chooseFiles('Open files', workspace.path(name));
  }
  async function expectValid(source: string) {
    await expect(main).toContainText(`Found in ${source}.`);
    await expect(verdict.getByRole('heading')).toHaveText('Valid');
  }

  // Chromium prints the PDFs and takes the photograph.
  const paper = await browser.newPage();
  await paper.setContent(
    `<p style="margin-top: 800px; overflow-wrap: anywhere">Your presentation is ${vp}. Keep it safe.</p>`,
  );
  const printed = await paper.pdf({ displayHeaderFooter: true, margin: { top: '2cm', bottom: '2cm' } });
  await paper.setContent(
    `<h1>Diploma</h1><img style="width: 560px; margin: 40px; rotate: 7deg" src="data:image/png;base64,${base64(qrPicture(diploma))}">`,
  );
  const [withCode, photograph] = [
    await paper.pdf(),
    await paper.screenshot({ type: 'jpeg', quality: 70, fullPage: true }),
  ];
  await paper.close();

  await app.open(workspace, '/verify');
  await field.fill(`Hello,\n\nis this real? ${vp}.\n\nThanks`);
  await expectValid('line 3');
  await expect(main).toContainText('Ignored in the text: 2 lines of other text');

  await open('printed.pdf', printed);
  await expectValid('printed.pdf > page 1');
  await open('photo.jpg', photograph);
  await expectValid('photo.jpg > QR code');
  await open('question.eml', mail({ attachments: { 'diploma.pdf': withCode, 'cv.zip': 'PK\x03\x04' } }));
  await expectValid('question.eml > diploma.pdf > page 1 > QR code');
  await app.screenshot('ticket-mail');
  await app.expectAccessible('a mail');
  expect((await app.download('Save a bundle')).text()).toContain(diploma);

  await open('login.har', har(walletRequest(AUDIENCE, 'n'), { url: RESPONSE_URI, form: { vp_token: vp } }));
  await expectValid('login.har > request 2 to employer.example');
  await expect(verdict).toContainText('The expected audience and nonce were taken from the trace');

  await field.evaluate(
    (target, bytes) => {
      const clipboardData = new DataTransfer();
      clipboardData.items.add(new File([new Uint8Array(bytes)], 'image.png', { type: 'image/png' }));
      target.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
    },
    [...qrPicture(diploma)],
  );
  await expectValid('image.png > QR code');

  await field.fill('openid4vp://?client_id=employer.example&request_uri=https%3A%2F%2Femployer.example%2F1');
  await expect(main).toContainText(/nothing to verify.*a verifier's request/);
  await expect(verdict).toBeHidden();
  await app.screenshot('ticket-request-link');
});
