import { credentialPages } from '@app/governance/status/register';
import { timestampData } from '@app/mirror/copies/formats';
import { propose } from '@app/signing/jobs/propose';
import { registeredIdentity } from '@app/signing/jobs/registered-identity';
import { writeStep } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import type { Content, Stamping } from '@shared/api/timestamps';
import { plural } from '@shared/text';
import { ANCHOR_KINDS, filesText, type AnchorKind } from '@shared/timestamps';
import { timestampHashOf } from '@trust/signers/date-proof';
import { hashChange, HASHES_ARE_PUBLIC, prepareHashes, stampedBatches } from './prepare-hashes';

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
    steps: stampedBatches(algorithm, fresh, data).map((hashes) => writeStep(identity, { kind: 'timestamp', hashes })),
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

/** Each credential gets a timestamp of its own, so that a verifier needs nothing but the token to find it. */
export async function stampRegister(context: Context, { as, batch }: { as: string; batch?: string }, task: Task) {
  const identity = await registeredIdentity(context, as, 'timestamp', task);
  const files: Content[] = [];
  for (const rows of credentialPages(context, { as: identity.did, batch })) {
    for (const { state, token } of rows) if (state !== 'revoked') files.push({ hash: timestampHashOf(token) });
  }
  const { algorithm, distinct } = await prepareHashes(context, { files }, task);
  const fresh = distinct.filter(({ earlier }) => !earlier);
  if (fresh.length === 0) return null;
  const data = timestampData.text({ by: identity.did });
  const what = plural(fresh.length, 'credential');
  const known = distinct.length - fresh.length;
  return propose(context, {
    title: `Timestamp the register of ${identity.name}`,
    summary: `${identity.name} puts the hashes of ${what} on the ledger, which proves that each existed by now.`,
    changes: [{ subject: what, before: "Dated by the issuer's own word", after: 'Proved to exist from now on' }],
    warnings: [
      'The hashes tell nothing about the holders. Anyone can see how many there are.',
      ...(known > 0 ? [`${plural(known, 'credential is', 'credentials are')} timestamped already, and left out.`] : []),
    ],
    steps: stampedBatches(algorithm, fresh, data).map((hashes) => writeStep(identity, { kind: 'timestamp', hashes })),
    result: { timestamped: fresh.length },
  });
}
