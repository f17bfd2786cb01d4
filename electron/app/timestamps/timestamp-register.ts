import { credentialPages } from '@app/governance/status/register';
import { timestampData } from '@app/mirror/copies/formats';
import { registeredIdentity } from '@app/signing/jobs/registered-identity';
import { writeStep, type Proposal } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import { plural } from '@shared/text';
import { timestampHashOf } from '@trust/signers/date-proof';
import { inBatches, prepareHashes, stamped } from './prepare-hashes';

/** Each credential gets a timestamp of its own, so that a verifier needs nothing but the token to find it. */
export async function registerProposal(
  context: Context,
  { as, batch }: { as: string; batch?: string },
  task: Task,
): Promise<Proposal | undefined> {
  const identity = await registeredIdentity(context, as, 'timestamp', task);
  const hashes: { hash: string }[] = [];
  for (const rows of credentialPages(context, { as: identity.did, batch })) {
    for (const { state, token } of rows) if (state !== 'revoked') hashes.push({ hash: timestampHashOf(token) });
  }
  const { algorithm, distinct } = await prepareHashes(context, { files: hashes }, task);
  const fresh = distinct.filter(({ earlier }) => !earlier);
  if (fresh.length === 0) return undefined;
  const data = timestampData.text({ by: identity.did });
  const what = plural(fresh.length, 'credential');
  const known = distinct.length - fresh.length;
  return {
    title: `Timestamp the register of ${identity.name}`,
    summary: `${identity.name} puts the hashes of ${what} on the ledger, which proves that each existed by now.`,
    changes: [{ subject: what, before: "Dated by the issuer's own word", after: 'Proved to exist from now on' }],
    warnings: [
      'The hashes tell nothing about the holders. Anyone can see how many there are.',
      ...(known > 0 ? [`${plural(known, 'credential is', 'credentials are')} timestamped already, and left out.`] : []),
    ],
    steps: inBatches(fresh).map((some) =>
      writeStep(`Timestamp ${plural(some.length, 'credential')}`, identity, {
        kind: 'timestamp',
        hashes: stamped(algorithm, some, data),
      }),
    ),
    result: { timestamped: fresh.length },
  };
}
