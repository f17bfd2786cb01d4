import { Option } from 'commander';
import { MAX_MEMBERS } from '@shared/api/approvals';
import type { Input } from '@shared/api/index';
import { ACT_NAMES, approvalsText, copiedKeysText, ruleRows, type NamedAct, type Team } from '@shared/approvals';
import { nameAndDid } from '@shared/chain-words';
import { wholeNumber } from '../arguments';
import { asOption } from '../chain/options';
import { partyInput } from '../inputs';
import { subcommand, type DefineCommand, type Invocation } from '../invocation';
import { indent, table } from '../output';
import { runReview } from '../review';

const AS = 'the identity that the team governs';

const replacing = ({ name }: Team): string =>
  `To replace them: trustdesk handover replace --as ${name.includes(' ') ? `"${name}"` : name} --propose FILE --by PERSON`;

function teamLines(team: Team): string[] {
  const copied = copiedKeysText(team);
  return [
    `The team of ${nameAndDid(team)}:`,
    ...indent(team.members.map(nameAndDid)),
    'Its rule:',
    ...indent(table(ruleRows(team).map(([what, count]) => [what, approvalsText(count)]))),
    ...(copied ? [copied, replacing(team)] : []),
  ];
}

async function show(cli: Invocation, as?: string): Promise<void> {
  const identity = as === undefined ? undefined : await cli.call('identities.get', { name: as });
  const teams = (await cli.call('approvals.teams', {})).filter(({ did }) => did === (identity?.did ?? did));
  cli.out.list(teams, teamLines, 'There is no team.');
}

async function change(cli: Invocation, input: Input<'approvals.changeTeam'>): Promise<void> {
  const review = await cli.call('approvals.changeTeam', input);
  // Nothing is signed, so nothing is asked. Under a rule it is refused like any other job.
  if (cli.options.propose !== undefined || review.approvals) await runReview(cli, review);
  await cli.call('jobs.approve', { reviewId: review.id });
  await show(cli, input.as);
  cli.out.note(review.warnings.map((warning) => `Warning: ${warning}`));
}

export const define: DefineCommand = (command, cli) => {
  command.description("name the people who approve an identity's acts, and how many of them are needed");

  for (const [verb, description] of [
    ['add', 'add a person to the team'],
    ['remove', 'remove a person from the team'],
  ] as const) {
    subcommand(command, verb, description)
      .argument('<person>', 'a did:key identity, its DID or its card')
      .addOption(asOption(AS))
      .action(async (person: string, { as }: { as: string }) =>
        change(cli, { as, change: { change: verb, person: await partyInput(cli, person) } }),
      );
  }

  subcommand(command, 'require', 'set how many members must approve')
    .argument('<count>', '0 for none', wholeNumber(0, MAX_MEMBERS))
    .addOption(asOption(AS))
    .addOption(new Option('--for <act>', 'for this kind of act alone').choices(ACT_NAMES))
    .action((count: number, { as, for: act }: { as: string; for?: NamedAct }) =>
      change(cli, { as, change: { change: 'require', count, act } }),
    );

  subcommand(command, 'show', 'show the members and the rule')
    .option('--as <name>', 'of this identity alone')
    .action(({ as }: { as?: string }) => show(cli, as));
};
