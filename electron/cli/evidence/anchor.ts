import type { Stamping } from '@shared/api/timestamps';
import { TrustdeskError } from '@shared/errors/index';
import type { Timestamp } from '@shared/timestamps';
import { fileInput } from '../inputs';
import type { Invocation } from '../invocation';
import { finishInterruptedJobs, runReview } from '../review';

export interface Stamped {
  file: string;
  /** False if the ledger had it before. */
  added: boolean;
  timestamp: Timestamp;
}

/** Reads the timestamps back: a receipt does not say whose they are, since someone else may have come first. */
export async function stamp(cli: Invocation, plan: () => Promise<Stamping>): Promise<Stamped[]> {
  await finishInterruptedJobs(cli);
  const { review, files } = await plan();
  if (review) await runReview(cli, review);
  const hashes = files.map(({ hash }) => ({ hash }));
  const mirrored = await cli.call('timestamps.check', { files: hashes, offline: true });
  const isWhole = mirrored.every(({ timestamp }) => timestamp);
  const checks = isWhole ? mirrored : await cli.call('timestamps.check', { files: hashes });
  return files.map(({ name: file, earlier }, index) => {
    const timestamp = checks[index]?.timestamp;
    if (timestamp) return { file, added: !earlier && timestamp.by.did === review?.signers[0]?.did, timestamp };
    throw new TrustdeskError(
      'OUTCOME_UNKNOWN',
      `The timestamp of ${file} is mined, but the network does not show it yet.`,
      { remedy: 'Look again later, with `trustdesk timestamp check`.' },
    );
  });
}

export async function anchorFile(cli: Invocation, kind: 'snapshot' | 'report', path: string, as: string) {
  const file = await fileInput(cli, path);
  const [stamped] = await stamp(cli, () => cli.call('timestamps.anchorFile', { as, kind, file }));
  return (stamped as Stamped).timestamp;
}
