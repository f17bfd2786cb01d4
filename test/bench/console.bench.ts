import { chromium, type Page } from '@playwright/test';
import { expect, it, onTestFinished } from 'vitest';
import { findChromium } from '../../scripts/find-program.js';
import { diplomaIssuer } from '../support/presentations';
import { startSandbox, type TestSandbox } from '../support/sandbox';
import { Workspace } from '../support/workspace';
import { median, report, sized } from './harness';

const [SMALL, LARGE] = [sized(1000), sized(100_000)];
const VIEWPORT = { width: 1280, height: 800 };
/** A smaller file would be opened as text, and not run as a batch. */
const TOKENS = Math.max(500, sized(10_000));
const RUNS = 5;
const AT_ONCE_MS = 100;
const LONGEST_WORK_MS = 30 * 60_000;

interface Step {
  /** An address to go to, or text to type into the screen's filter. */
  hash?: string;
  typed?: string;
  /** The step ends with the first frame in which this selector holds this text, and no skeleton is left. */
  until: [selector: string, text: string];
}

/** Timed inside the page, so that Playwright's own round trips and polling do not count. */
function millisecondsOf(page: Page, step: Step): Promise<number> {
  return page.evaluate(async ({ hash, typed, until: [selector, text] }) => {
    const start = performance.now();
    if (hash) location.hash = hash;
    if (typed !== undefined) {
      const field = document.querySelector<HTMLInputElement>('main input')!;
      field.value = typed;
      field.dispatchEvent(new Event('input', { bubbles: true }));
    }
    do {
      await new Promise(requestAnimationFrame);
      if (performance.now() - start > 120_000) throw new Error(`${selector} never showed ${text}`);
    } while (
      !document.querySelector(selector)?.textContent?.includes(text) ||
      document.querySelector('main .skeleton')
    );
    return performance.now() - start;
  }, step);
}

const AWAY: Step = { hash: '/verify/policies', until: ['h1', 'Policies'] };

const place = (title: string, until: Step['until'] = ['h1', title]): Record<string, Step> => ({
  [`open ${title}`]: { hash: `/${title.toLowerCase()}`, until },
});

function stepsOn(sandbox: TestSandbox) {
  const [root, issuer] = [sandbox.generated(0), sandbox.generated(2)];
  return {
    ...place('Overview', ['main', 'In the mirror']),
    'open Organisations': { hash: '/organisations', until: ['[role=treegrid]', 'RootTAO'] },
    'search for a DID': { typed: issuer.did, until: ['main [role=grid]', issuer.did.slice(-6)] },
    'impact of revoking a root': {
      hash: `/organisations/${root.did}/revoke`,
      until: ['main [role=grid]', 'Loses'],
    },
    ...place('Inbox'),
    ...place('Credentials'),
    ...place('Activity'),
    ...place('Verify'),
    ...place('Audit', ['main', 'Export the report']),
    ...place('Gateway'),
    ...place('Settings'),
  } satisfies Record<string, Step>;
}

async function timesOn(page: Page, sandbox: TestSandbox) {
  const times = new Map<string, number[]>();
  for (let run = 0; run < RUNS; run++) {
    await millisecondsOf(page, AWAY);
    for (const [name, step] of Object.entries<Step>(stepsOn(sandbox)))
      times.set(name, [...(times.get(name) ?? []), await millisecondsOf(page, step)]);
  }
  return new Map([...times].map(([name, runs]) => [name, median(runs)]));
}

/** Opens the tree again and again until the work ends. */
async function reportDuring(what: string, page: Page, sandbox: TestSandbox, work: Promise<unknown>) {
  const times: number[] = [];
  const state = { isDone: false };
  const done = work.finally(() => (state.isDone = true));
  do {
    await millisecondsOf(page, AWAY);
    times.push(await millisecondsOf(page, stepsOn(sandbox)['open Organisations']));
    await page.waitForTimeout(500);
  } while (!state.isDone);
  await done;
  report(`open the tree during ${what}, median of ${times.length}`, median(times), ' ms');
  report('  the slowest', Math.max(...times), ' ms');
}

it('the console in Chromium, on a small and a large registry', async () => {
  const workspace = new Workspace({ TRUSTDESK_WATCH_SECONDS: '0' });
  const sandbox = await startSandbox(workspace, { issuers: SMALL });
  const batch = await (await diplomaIssuer(sandbox)).writeFile(workspace.path('batch.txt'), TOKENS);
  await workspace.ok('sync');
  const { url } = await workspace.serve(['open', '--no-launch']);
  const browser = await chromium.launch({ executablePath: findChromium(), args: ['--disable-background-networking'] });
  onTestFinished(() => browser.close());
  // Each in a window of its own: a tab behind another draws one frame a second.
  const [other, page] = [await browser.newPage({ viewport: VIEWPORT }), await browser.newPage({ viewport: VIEWPORT })];
  other.setDefaultTimeout(LONGEST_WORK_MS);
  await page.goto(`${url}#/verify/policies`);
  await page.getByRole('banner').getByLabel('Acting as').selectOption('support-office');
  const small = await timesOn(page, sandbox);

  // A second window starts the work and waits for it, in the same process that answers the first.
  await sandbox.port.configure({ issuers: LARGE });
  await other.goto(`${url}#/verify`);
  await other.getByRole('button', { name: /Sync now/ }).click();
  await reportDuring('a sync', page, sandbox, other.getByText(/^Synced [\d,]+ issuers/).waitFor());
  await other.getByRole('link', { name: 'Audit', exact: true }).click();
  await reportDuring('an audit', page, sandbox, other.getByRole('button', { name: 'Export the report' }).waitFor());
  await other.getByRole('link', { name: 'Verify', exact: true }).click();
  await other.getByLabel('Credential or presentation').waitFor();
  const chooser = other.waitForEvent('filechooser');
  await other.getByRole('button', { name: 'Open files' }).click();
  await (await chooser).setFiles(batch);
  await reportDuring('a batch', page, sandbox, other.getByRole('button', { name: 'Export as CSV' }).waitFor());
  expect(await other.getByRole('radio', { name: `Valid ${TOKENS.toLocaleString('en')}` }).count()).toBe(1);
  await other.close();

  for (const [name, ms] of await timesOn(page, sandbox)) {
    report(`${name}, ${LARGE} issuers (${Math.round(small.get(name)!)} ms with ${SMALL})`, ms, ' ms', {
      atMost: Math.ceil(Math.max(AT_ONCE_MS, 2 * small.get(name)!)),
    });
  }
});
