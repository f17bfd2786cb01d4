import { ROLE_NAMES, type Affected, type Impact } from '@shared/chain';
import { failingText, lossText, nameOf } from '@shared/chain-words';
import { effectsOf } from '@shared/endings';
import { plural } from '@shared/text';
import { endAll, restateOption, type EndingOptions } from '../chain/endings';
import { asOption, attributeOption, dateArgument, reasonOption } from '../chain/options';
import { partyInput } from '../inputs';
import type { DefineCommand } from '../invocation';
import { table } from '../output';

interface Options extends EndingOptions {
  compromisedSince?: string;
  restate?: boolean;
  orphans?: boolean;
  dryRun?: boolean;
}

const LISTED_FOR_PEOPLE = 200;
const LISTED_AS_JSON = 1_000_000;

function rowOf({ outcome, name = '', did, role, types, through, invited }: Affected): string[] {
  const fate =
    outcome === 'loses'
      ? `loses ${invited ? 'its invitation' : 'trust'}`
      : `keeps trust through ${through ? nameOf(through) : 'another path'}`;
  return [`  ${name}`, did, role ? ROLE_NAMES[role] : '', types.join(', '), fate];
}

function impactLines(impact: Impact, { compromisedSince }: Partial<Options>): string[] {
  const { counts, affected, credentials, caveat, offline } = impact;
  const more = (total: number, shown: number): string[] => (total > shown ? [`  and ${total - shown} more`] : []);
  return [
    `If ${nameOf(impact)} is revoked, ${lossText(impact)}`,
    ...table(affected.map(rowOf)),
    ...more(counts.accreditations, affected.length),
    ...effectsOf(compromisedSince ? 'compromised' : 'revoked').map(({ subject, after }) => `${subject}: ${after}.`),
    counts.credentials > 0
      ? failingText(counts.credentials)
      : 'None of them was issued from this workspace, which cannot count those that were issued elsewhere.',
    ...table(credentials.map(({ id, type, issuer }) => [`  ${id}`, type, `from ${nameOf(issuer)}`])),
    ...more(counts.credentials, credentials.length),
    ...(counts.orphans > 0
      ? [
          `${plural(counts.orphans, 'accreditation')} below it would stay listed. --orphans can revoke ${counts.revocableOrphans} of them too.`,
        ]
      : []),
    ...(offline ? ['The registry did not answer.'] : []),
    ...(caveat ? [caveat] : []),
  ];
}

export const define: DefineCommand = (command, cli) => {
  command
    .description("revoke an organisation's accreditations, after showing who loses trust")
    .argument('<did>', 'its DID, name or card file')
    .addOption(asOption('its accreditor, or the RootTAO above it'))
    .addOption(attributeOption())
    .addOption(reasonOption())
    .option('--decision <reference>', 'the decision on which this rests; it is public if a statement is made')
    .option('--compromised-since <time>', 'what a ledger timestamp proves to be earlier may still stand', dateArgument)
    .addOption(restateOption())
    .option('--orphans', 'also revoke the accreditations below it, where the registry allows that')
    .option('--dry-run', 'show the impact, and sign nothing')
    .action(async (written: string, { dryRun, as, attribute, ...options }: Options) => {
      const target = { as, attribute, did: await partyInput(cli, written) };
      if (!dryRun) return endAll(cli, () => cli.call('chain.revoke', { ...target, ...options }));
      const impact = await cli.call('chain.impact', {
        ...target,
        limit: cli.out.json ? LISTED_AS_JSON : LISTED_FOR_PEOPLE,
      });
      cli.out.result(impact, cli.out.json ? [] : impactLines(impact, options));
    });
};
