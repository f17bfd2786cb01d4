import { entriesOf, eventMaker } from '@app/audit/history/history';
import { caveatsOf, openView } from '@app/mirror/view';
import { partyByNameOrDid } from '@app/signing/identities/resolve-party';
import { yielding } from '@app/workspace/yielding';
import { TrustdeskError } from '@shared/errors/index';
import type { HistoryEvent } from '@shared/register';
import { plural } from '@shared/text';
import { moment } from '../arguments';
import { cardArgument } from '../inputs';
import type { DefineCommand } from '../invocation';
import { namedText } from '../registry-lines';
import { snapshotOption, viewOf } from '../view-options';

function eventLines({ time, kind, subject, message, block, transaction, sender, actor }: HistoryEvent): string[] {
  const source =
    block === null
      ? 'First seen at that time: no log dates it.'
      : `Block ${block}, transaction ${transaction}, sent by ${actor ? namedText(actor) : sender}`;
  return [`${time} ${kind}${subject ? `: ${namedText(subject)}` : ''}`, `  ${message}`, `  ${source}`];
}

export const define: DefineCommand = (command, cli) => {
  command
    .description('list what happened in the registries, oldest first, with time, actor and transaction')
    .argument('[did]', 'keep to this organisation')
    .option('--from <time>', 'from this moment', moment)
    .option('--to <time>', 'up to this moment; a date alone means its start', moment)
    .addOption(snapshotOption())
    .action(async (party: string | undefined, options: { from?: string; to?: string; snapshot?: string }) => {
      const [from, to] = [options.from, options.to].map((time) => (time === undefined ? time : Date.parse(time)));
      if ((from ?? -Infinity) > (to ?? Infinity))
        throw new TrustdeskError('INVALID_INPUT', '--from is later than --to.');
      const input = await viewOf(cli, options);
      const context = await cli.context();
      const view = openView(context, input);
      const who = await cardArgument(context, party);
      const did = who === undefined ? who : partyByNameOrDid(context, who, view.mirror).did;
      const toEvent = eventMaker(view);
      let count = 0;
      for await (const entry of yielding(entriesOf(view, { did, from, to }), cli.task.signal)) {
        const event = toEvent(entry);
        cli.out.result({ did: event.subject?.did ?? null, ...event }, eventLines(event));
        count++;
        await cli.out.drained();
      }
      const { syncedAt, historyFrom } = await cli.call('registry.status', input);
      const cursor = view.mirror.ledger.cursor();
      const isLogged = cursor?.contracts.attribute !== undefined && !cursor.callsFrom;
      cli.out.note([
        `${plural(count, 'event')}, as of the sync of ${syncedAt}.`,
        ...(isLogged
          ? []
          : [`No log of accreditations is held, so what happened to them before ${historyFrom} is unknown.`]),
        ...caveatsOf(view),
      ]);
    });
};
