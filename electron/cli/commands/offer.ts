import { Option } from 'commander';
import { renderSVG, renderUnicodeCompact } from 'uqr';
import { assertWritable, writeUserFile } from '@app/workspace/files/user-files';
import { nameOf } from '@shared/chain-words';
import { DIALECTS, FLOWS, type Dialect, type Flow } from '@shared/issuance';
import { duration, nonEmpty } from '../arguments';
import { partyInput } from '../inputs';
import { subcommand, type DefineCommand, type Invocation } from '../invocation';
import { addTermsOptions, MOST_LISTED, termsInput, type TermsOptions } from '../issuance-options';
import { finishInterruptedJobs, runReview, shortId } from '../review';

interface OfferOptions extends TermsOptions {
  to?: string;
  flow: Flow;
  dialect: Dialect;
  lasts?: number;
  byValue?: boolean;
  qr?: string | true;
}

async function makeOffer(cli: Invocation, { to, flow, dialect, lasts, byValue, qr, ...terms }: OfferOptions) {
  if (typeof qr === 'string') assertWritable(qr);
  await finishInterruptedJobs(cli);
  const holder = to === undefined ? undefined : await partyInput(cli, to);
  const offer = { ...(await termsInput(cli, terms)), to: holder, flow, seconds: lasts };
  const { review, id } = await cli.call('issuance.offer', offer);
  await runReview(cli, review);
  const made = await cli.call('issuance.links', { id });
  const link = made.links[dialect][byValue ? 'byValue' : 'byReference'];
  cli.out.result({ ...made, link }, link);
  if (made.pin && !cli.out.json) cli.out.note(`Send the PIN by another channel than the link: ${made.pin}`);
  if (!qr) return;
  if (qr === true) cli.out.note(renderUnicodeCompact(link, { border: 2 }).split('\n'));
  else await writeUserFile(qr, renderSVG(link, { border: 4 }));
}

export const define: DefineCommand = (command, cli) => {
  command.description('offer a credential or an accreditation to a wallet, through the gateway');

  const create = subcommand(command, 'create', 'make an offer, and print its link', { isDefault: true }).option(
    '--as <name>',
    "the issuer (default: the gateway's identity)",
  );
  addTermsOptions(create)
    .option('--to <did>', "the only holder: a DID, an identity's name or a card", nonEmpty)
    .addOption(new Option('--flow <flow>', 'code has no PIN, and needs --to').choices(FLOWS).default('pre-authorised'))
    .addOption(new Option('--dialect <dialect>', 'of the printed link').choices(DIALECTS).default('1.0'))
    .option('--lasts <length>', 'for how long it can be taken up, such as 10m or 7d (default: 1h)', duration)
    .option('--by-value', 'put the offer itself in the link, and not its address')
    .option('--qr [file]', 'show the link as a QR code, or write that to an SVG file')
    .action((options: OfferOptions) => makeOffer(cli, options));

  subcommand(command, 'list', 'show the offers, newest first').action(async () => {
    const page = await cli.call('issuance.offers', { limit: MOST_LISTED });
    cli.out.table(page.items, (offer) => [
      shortId(offer),
      offer.state,
      offer.what,
      offer.holder ? nameOf(offer.holder) : 'anyone',
    ]);
    if (page.total === 0) cli.out.text('There are no offers.');
    cli.out.noteUnlisted(page);
  });

  subcommand(command, 'withdraw <id>', 'end an offer, so that nothing more is signed under it').action(
    async (id: string) => {
      cli.out.result(await cli.call('issuance.withdraw', { id }), 'Withdrawn. What was signed under it stays valid.');
    },
  );
};
