import type { AuditFinding, AuditSummary } from '@shared/audit';
import { dispositionText } from '@shared/engagement';
import { nameRemarks } from '@shared/names';
import type { Change, Named, RegistryCounts, SnapshotInfo } from '@shared/registry';
import { plural } from '@shared/text';
import { timestampText } from '@shared/timestamps';

export const namedText = (named: Named): string =>
  named.name ? `${named.name} (${[named.did, ...nameRemarks(named)].join('; ')})` : named.did;

export function countsText({ issuers, attributes, didDocuments, schemas, statusLists }: RegistryCounts): string {
  return [
    plural(issuers, 'issuer'),
    plural(attributes, 'attribute'),
    plural(didDocuments, 'DID document'),
    plural(schemas, 'schema'),
    plural(statusLists, 'status list'),
  ].join(', ');
}

export function changeLine({ kind, subject, message }: Change): string {
  return `${kind.padEnd(16)} ${subject ? `${namedText(subject)}: ` : ''}${message}`;
}

export function snapshotLines(snapshot: SnapshotInfo): string[] {
  const { fileName, network, createdAt, syncedAt, counts, provenance, anchor, gaps } = snapshot;
  return [
    `${fileName}: a snapshot of ${network.name} (${network.baseUrl}), made ${createdAt}, last synced ${syncedAt ?? 'never'}.`,
    `It holds ${countsText(counts)}.`,
    provenance,
    ...(anchor ? [`Anchored on the ledger ${timestampText(anchor)}.`] : []),
    ...gaps.map((gap) => `Gap: ${gap}`),
  ];
}

export function auditLines(summary: AuditSummary): string[] {
  const { network, at, syncedAt, attributes, bySeverity, caveats, root, closed } = summary;
  const { critical, warning, info } = bySeverity;
  return [
    ...closed.map(
      (gone) => `Not found now: ${gone.findingId} ${gone.rule} ${gone.did}. ${dispositionText(gone, false)}`,
    ),
    `${critical} critical, ${plural(warning, 'warning')} and ${info} for information, in ${plural(attributes, 'attribute')} of ${network.name}${root ? `, in the chain of ${root}` : ''}.`,
    `Judged as of ${at}, on the sync of ${syncedAt}.`,
    ...caveats,
  ];
}

export function findingLines(finding: AuditFinding): string[] {
  const { id, severity, rule, message, attributeId, remedy, disposition, ...named } = finding;
  return [
    `${severity.padEnd(8)} ${rule}: ${namedText(named)}`,
    `         ${message}`,
    ...(attributeId ? [`         Attribute ${attributeId}`] : []),
    `         ${remedy}`,
    `         Finding ${id}${disposition ? `. ${dispositionText(disposition)}` : ''}`,
  ];
}
