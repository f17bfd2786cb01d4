import { rm } from 'node:fs/promises';
import { isDeepStrictEqual } from 'node:util';
import { openSnapshot } from '@app/mirror/snapshots/open-snapshot';
import { checkSeal, signerText } from '@app/mirror/snapshots/signature';
import { profileAt } from '@app/mirror/trust-network';
import { openView } from '@app/mirror/view';
import type { Context, Task } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { productVersion } from '@app/workspace/installation';
import type { AuditFinding } from '@shared/audit';
import type { FindingDifference, Reproduction } from '@shared/engagement';
import { damaged, readEngagement, SIGNATURE_TYPE, type Engagement } from '../engagement-format';
import { everyFinding } from '../findings';
import { runAudit } from '../run-audit';

/** Wording may change between releases, so findings are compared by id and evidence. */
async function compare(stated: Engagement['findings'], found: AsyncIterable<AuditFinding>) {
  const unmatched = new Map(stated.map((finding) => [finding.id, finding]));
  const differences: FindingDifference[] = [];
  for await (const { id, rule, did, message, evidence } of found) {
    const other = unmatched.get(id);
    unmatched.delete(id);
    if (!other) differences.push({ difference: 'only-here', id, rule, did, message });
    else if (!isDeepStrictEqual([other.rule, other.did, other.evidence], [rule, did, evidence]))
      differences.push({ difference: 'evidence', id, rule, did, message });
  }
  for (const { id, rule, did, message } of unmatched.values())
    differences.push({ difference: 'only-in-file', id, rule, did, message });
  return differences;
}

/** Runs an engagement's audit again, with the file's pins and none of ours. It opens no socket, and keeps no pin. */
export async function reproduce(context: Context, file: string, task: Task, name = file): Promise<Reproduction> {
  const snapshotFile = fileExchange(context).reserve('engagement.trustdesk-snapshot').path;
  try {
    const { engagement, seal } = await readEngagement(file, name, snapshotFile);
    const { at, root, pinnedRoots, madeWith } = engagement;
    const { id: snapshot, network: address } = await openSnapshot(context, snapshotFile, task, name);
    if (snapshot !== engagement.snapshot)
      throw damaged(name, 'it holds another snapshot than the one that was audited');
    const { mirror, network } = openView(context, { snapshot });
    const profile = await profileAt(context, address);
    const signer = await checkSeal(context, { mirror, profile, seal, fileName: name, type: SIGNATURE_TYPE });

    const summary = await runAudit(context, { snapshot, at, root }, task, engagement);
    const differences = await compare(engagement.findings, everyFinding(context, summary.id, task.signal));
    const notes = [
      signerText(signer),
      !isDeepStrictEqual(pinnedRoots.toSorted(), network.pinnedRoots.toSorted()) &&
        `It was judged with the file's pinned roots (${pinnedRoots.join(', ') || 'none'}), which are not yours.`,
      madeWith !== productVersion() && `It was made with Trustdesk ${madeWith}, and this is ${productVersion()}.`,
      "Its snapshot, names and dispositions are its maker's word.",
    ].filter((note) => note !== false);
    return { result: differences.length > 0 ? 'differs' : 'identical', differences, notes, summary };
  } finally {
    await rm(snapshotFile, { force: true });
  }
}
