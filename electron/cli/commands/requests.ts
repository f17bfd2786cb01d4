import { nameAndDid, nameOf } from '@shared/chain-words';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import { describeRequest, type CheckedRequest } from '@shared/issuance';
import { shortened } from '@shared/text';
import { reinstateOption } from '../chain/options';
import { subcommand, type DefineCommand, type Invocation } from '../invocation';
import { addTermsOptions, MOST_LISTED, termsInput, type TermsOptions } from '../issuance-options';
import { table } from '../output';
import { shortId, signAndReport } from '../review';

/** An applicant writes the types, and every line of the list is as wide as the widest. */
const REQUEST_WIDTH = 100;
const MARKS = { pass: 'proved', fail: 'FAILED', unknown: 'open', skipped: 'later' };

function requestLines(request: CheckedRequest): string[] {
  const { applicant, client, state, note, createdAt, checks } = request;
  return table([
    ['Who', nameAndDid(applicant)],
    ...(client ? [['Wallet', client.isProved ? client.id : `only its own word: ${client.id}`]] : []),
    ...(client?.name ? [['Calls itself', client.name]] : []),
    ['Asks for', request.offered ?? describeRequest(request)],
    ...(request.granted ? [['Granted', request.granted]] : []),
    ['Since', createdAt],
    ['State', note ? `${state}: ${note}` : state],
    ...checks.map(({ status, message }) => [MARKS[status], message]),
  ]);
}

type ApproveOptions = TermsOptions & { reinstate?: boolean };

async function approve(cli: Invocation, id: string, { reinstate, ...terms }: ApproveOptions): Promise<void> {
  const plan = async () => cli.call('issuance.approve', { id, reinstate, ...(await termsInput(cli, terms)) });
  await signAndReport(cli, plan, { done: ({ title }) => `Done: ${title}. The applicant can collect it.` });
}

/** Oldest first, and each is looked at anew: approving an onboarding answers the accreditation that came with it. */
async function approveOffered(cli: Invocation): Promise<void> {
  const { items } = await cli.call('issuance.requests', { limit: MOST_LISTED });
  let approved = 0;
  for (const { id } of items.filter(({ offerId }) => offerId).reverse()) {
    const { offered, checks } = await cli.call('issuance.request', { id });
    if (!offered) continue;
    const fault = checks.find(({ status }) => status === 'fail');
    if (fault) {
      cli.out.note(`Left ${shortId({ id })} waiting. ${fault.message}`);
      cli.record('refused');
    } else {
      await approve(cli, id, {});
      approved++;
    }
  }
  if (approved === 0) cli.out.text('No request that an offer of this workspace covers can be approved.');
}

/** Anyone can fill the inbox. One request that has closed meanwhile must not keep the rest in it. */
async function decline(cli: Invocation, ids: string[], reason: string | undefined): Promise<void> {
  for (const id of ids) {
    try {
      const request = await cli.call('issuance.decline', { id, reason });
      cli.out.result(request, `Declined ${shortId(request)}.`);
    } catch (error) {
      if (ids.length === 1 || !hasCode(error, 'REQUEST_CLOSED', 'REQUEST_UNKNOWN')) throw error;
      cli.out.note(`${id}: ${error.message}`);
      cli.record(error.kind);
    }
  }
}

export const define: DefineCommand = (command, cli) => {
  command.description('see and decide what wallets have asked the gateway for');

  subcommand(command, 'list', 'show the requests that wait, newest first', { isDefault: true })
    .option('--all', 'also those that are decided or expired')
    .action(async ({ all = false }: { all?: boolean }) => {
      const page = await cli.call('issuance.requests', { waiting: !all, limit: MOST_LISTED });
      cli.out.table(page.items, (item) => [
        shortId(item),
        item.state,
        shortened(item.granted ?? describeRequest(item), REQUEST_WIDTH),
        item.proved,
        nameOf(item.applicant),
      ]);
      if (page.total === 0) cli.out.text(all ? 'There are no requests.' : 'No request waits.');
      cli.out.noteUnlisted(page);
    });

  subcommand(command, 'show <id>', 'check again what the applicant proved').action(async (id: string) => {
    const request = await cli.call('issuance.request', { id });
    cli.out.result(request, requestLines(request));
    if (request.checks.some(({ status }) => status === 'fail')) cli.record('refused');
  });

  const approving = subcommand(
    command,
    'approve [id]',
    'sign what was asked for, on the terms of its offer or on those given here',
  )
    .option('--offered', 'every request that an offer of this workspace covers')
    .option('--as <name>', 'who signs (default: whom the request is for)')
    .addOption(reinstateOption());
  addTermsOptions(approving).action(
    async (id: string | undefined, { offered, ...terms }: ApproveOptions & { offered?: boolean }) => {
      if (id && !offered) return approve(cli, id, terms);
      if (offered && !id && Object.keys(terms).length === 0) return approveOffered(cli);
      throw new TrustdeskError('INVALID_INPUT', "Give a request's id, or --offered alone.");
    },
  );

  subcommand(command, 'decline <id...>', 'refuse requests')
    .option('--reason <text>', 'the applicant is told this')
    .action((ids: string[], { reason }: { reason?: string }) => decline(cli, ids, reason));
};
