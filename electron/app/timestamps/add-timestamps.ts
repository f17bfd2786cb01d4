import { timestampData } from '@app/mirror/copies/formats';
import { propose } from '@app/signing/jobs/propose';
import { registeredIdentity } from '@app/signing/jobs/registered-identity';
import { writeStep } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import type { Content, Stamping } from '@shared/api/timestamps';
import { plural } from '@shared/text';
import { ANCHOR_KINDS, filesText, type AnchorKind } from '@shared/timestamps';
import { hashChange, HASHES_ARE_PUBLIC, inBatches, namesOf, prepareHashes, stamped } from './prepare-hashes';

const EMPTY_SHA256 = '0xe3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855';

interface Request {
  as: string;
  files: Content[];
  algorithm?: string;
  note?: string;
  anchor?: AnchorKind;
}

/** A hash that the ledger knows is left out: sending it again would succeed, and change nothing. */
export async function addTimestamps(context: Context, request: Request, task: Task): Promise<Stamping> {
  const { note, anchor } = request;
  const identity = await registeredIdentity(context, request.as, 'timestamp', task);
  const { algorithm, files, distinct } = await prepareHashes(context, request, task);
  const fresh = distinct.filter(({ earlier }) => !earlier);
  if (fresh.length === 0) return { files };

  const data = timestampData.text({ by: identity.did, note, anchor });
  const what = filesText(fresh.map(({ name }) => name));
  const known = files.filter(({ earlier }) => earlier).length;
  const empty = fresh.find(({ hash }) => hash === EMPTY_SHA256);
  const review = propose(context, {
    title: anchor ? `Anchor ${ANCHOR_KINDS[anchor]}` : `Timestamp ${what}`,
    summary: `${identity.name} puts the ${fresh.length === 1 ? 'hash' : 'hashes'} of ${what} on the ledger, as proof of existence from now on.`,
    steps: inBatches(fresh).map((batch) =>
      writeStep(`Timestamp ${namesOf(batch)}`, identity, {
        kind: 'timestamp',
        hashes: stamped(algorithm, batch, data),
      }),
    ),
    changes: [
      ...(note ? [{ subject: 'Public note', after: note }] : []),
      ...fresh.map((file) => hashChange(algorithm, file)),
    ],
    warnings: [
      HASHES_ARE_PUBLIC,
      ...(known > 0 ? [`${plural(known, 'file is', 'files are')} timestamped already, and left out.`] : []),
      ...(empty ? [`${empty.name} is empty, so its timestamp proves nothing.`] : []),
    ],
  });
  return { review, files };
}
