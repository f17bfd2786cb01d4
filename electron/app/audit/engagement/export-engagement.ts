import { createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { heldSnapshot } from '@app/mirror/held-snapshots';
import { namer } from '@app/mirror/names/naming';
import { openSnapshot } from '@app/mirror/snapshots/open-snapshot';
import { signManifest } from '@app/mirror/snapshots/signature';
import { openView } from '@app/mirror/view';
import type { Context, Task } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { assertWritable, writeUserFile } from '@app/workspace/files/user-files';
import { productVersion } from '@app/workspace/installation';
import type { AuditSummary } from '@shared/audit';
import { TrustdeskError } from '@shared/errors/index';
import { iso } from '@shared/time';
import { sha256 } from '@trust/sha256';
import { FORMAT, SIGNATURE_TYPE, VERSION, type Engagement } from '../engagement-format';
import { everyFinding } from '../findings';
import { runAudit } from '../run-audit';
import { exportSnapshot } from '../snapshots/export-snapshot';
import { signerFor } from '../snapshots/signer';

export interface EngagementExport {
  file: string;
  at?: string;
  root?: string;
  /** A snapshot to audit, in place of a new one of the mirror. */
  snapshotFile?: string;
  /** Or the id of one that is open. */
  snapshot?: string;
  /** The identity that signs it. */
  as?: string;
}

async function describe(context: Context, summary: AuditSummary, snapshot: string, task: Task): Promise<Engagement> {
  const { at, root, pinnedRoots, closed } = summary;
  const view = openView(context, { at, snapshot });
  const named = namer(view);
  const findings: Engagement['findings'] = [];
  const dispositions = [...closed];
  const found = everyFinding(context, summary.id, task.signal);
  for await (const { id, rule, did, message, evidence, disposition } of found) {
    findings.push({ id, rule, did, message, evidence });
    if (disposition) dispositions.push(disposition);
  }
  // Only the names that the report shows leave this workspace.
  const names = Object.fromEntries(
    [...findings, ...closed]
      .map(({ did }) => named(did))
      .flatMap(({ did, name, nameSource }) =>
        name ? [[did, nameSource === 'registry' ? `${name} (self-declared)` : name]] : [],
      ),
  );
  const { supportOffice } = view.network;
  const terms = { snapshot, at, root, pinnedRoots, supportOffice };
  return { format: FORMAT, version: VERSION, madeWith: productVersion(), ...terms, names, dispositions, findings };
}

/** Audits the very snapshot that goes into the file, so that the report rests on nothing that stays behind. */
export async function exportEngagement(context: Context, input: EngagementExport, task: Task): Promise<AuditSummary> {
  assertWritable(input.file);
  const ownFile = fileExchange(context).reserve('engagement.trustdesk-snapshot').path;
  const open = input.snapshot === undefined ? undefined : heldSnapshot(context, input.snapshot);
  const { file, root, as, snapshotFile = open?.file ?? ownFile } = input;
  try {
    if (snapshotFile === ownFile) await exportSnapshot(context, { file: ownFile }, task);
    const signer = as === undefined ? undefined : await signerFor(context, as, 'An audit engagement', task);
    const { id: snapshot } = await openSnapshot(context, snapshotFile, task, open?.info.fileName);
    if (open && snapshot !== open.info.id)
      throw new TrustdeskError('SNAPSHOT_NOT_OPEN', `${open.info.fileName} has changed since it was opened.`);
    // A block can be dated ahead of our clock.
    const lastBlockAt = snapshotFile === ownFile ? openView(context, { snapshot }).mirror.ledger.cursor()?.time : 0;
    const at = input.at ?? iso(Math.max(context.now().getTime(), lastBlockAt ?? 0));
    const summary = await runAudit(context, { snapshot, at, root }, task);

    const line = `${JSON.stringify(await describe(context, summary, snapshot, task))}\n`;
    const manifestDigest = sha256(line);
    const signature = signer && (await signManifest(signer, manifestDigest, context.now(), SIGNATURE_TYPE));
    async function* bytes(): AsyncGenerator<string | Buffer> {
      yield `${line}${JSON.stringify({ manifestDigest, signature })}\n`;
      yield* createReadStream(snapshotFile) as AsyncIterable<Buffer>;
    }
    await writeUserFile(file, bytes(), { secret: false });
    return summary;
  } finally {
    await rm(ownFile, { force: true });
  }
}
