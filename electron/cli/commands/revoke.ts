import type { Job } from '@shared/api/jobs';
import { ROLE_NAMES, type Affected, type Impact } from '@shared/chain';
import { nameOf } from '@shared/chain-words';
import { hasCode } from '@shared/errors/index';
import type { Review } from '@shared/review';
import { plural } from '@shared/text';
import { asOption, attributeOption, partyInput } from '../chain/options';
import type { DefineCommand, Invocation } from '../invocation';
import { table } from '../output';
import { ownJob, runReview } from '../review';

interface Options {
  as: string;
  attribute?: string;
  reason?: string;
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

function impactLines(impact: Impact): string[] {
  const { counts, affected, credentials, caveat, offline } = impact;
  const more = (total: number, shown: number): string[] => (total > shown ? [`  and ${total - shown} more`] : []);
  return [
    `If ${nameOf(impact)} is revoked, ${plural(counts.loses, 'organisation loses', 'organisations lose')} trust, and ${plural(counts.keeps, 'keeps', 'keep')} it by another path.`,
    ...table(affected.map(rowOf)),
    ...more(counts.accreditations, affected.length),
    `${plural(counts.credentials, 'credential')} issued from this workspace will fail.`,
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

/** An earlier run's job covers only what was held then, so the registry is asked again what is left. */
async function revokeAll(cli: Invocation, plan: () => Promise<Review>): Promise<Job> {
  const earlier = await ownJob(cli);
  let review: Review;
  try {
    review = await plan();
  } catch (error) {
    if (earlier && hasCode(error, 'NO_SUCH_ACCREDITATION', 'GRANT_NOT_PERMITTED')) return earlier;
    throw error;
  }
  return runReview(cli, review);
}

export const define: DefineCommand = (command, cli) => {
  command
    .description("revoke an organisation's accreditations, after showing who loses trust")
    .argument('<did>', 'its DID, name or card file')
    .addOption(asOption('its accreditor, or the RootTAO above it'))
    .addOption(attributeOption())
    .option('--reason <text>', 'why, for the journal')
    .option('--orphans', 'also revoke the accreditations below it, where the registry allows that')
    .option('--dry-run', 'show the impact, and sign nothing')
    .action(async (written: string, { dryRun, reason, orphans, ...options }: Options) => {
      const target = { ...options, did: await partyInput(cli, written) };
      if (!dryRun) {
        const job = await revokeAll(cli, () => cli.call('chain.revoke', { ...target, reason, orphans }));
        return cli.out.result(job, `${job.title.replace(/^Revoke/, 'Revoked')}.`);
      }
      const impact = await cli.call('chain.impact', {
        ...target,
        limit: cli.out.json ? LISTED_AS_JSON : LISTED_FOR_PEOPLE,
      });
      cli.out.result(impact, cli.out.json ? [] : impactLines(impact));
    });
};
