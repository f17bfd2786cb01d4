import { z } from 'zod';
import { REPORT_FORMATS, type AuditFinding, type AuditSummary } from '../audit';
import type { Page, SnapshotInfo } from '../registry';
import { FileHandle, operation } from './operation';
import { pageFields, viewFields } from './registry';

const auditFields = { id: z.string().max(128) };

export const auditApi = {
  'audit.run': operation('read', z.strictObject(viewFields)).returns<AuditSummary>(),
  /** Gravest first. */
  'audit.findings': operation(
    'read',
    z.strictObject({
      ...auditFields,
      ...pageFields,
      severity: z.enum(['critical', 'warning', 'info']).optional(),
      rule: z.string().max(64).optional(),
      text: z.string().max(500).optional(),
    }),
  ).returns<Page<AuditFinding>>(),
  'audit.export': operation(
    'read',
    z.strictObject({ ...auditFields, format: z.enum(REPORT_FORMATS) }),
  ).returns<FileHandle>(),
  /** Critical findings that watching has turned up, and that are not yet acknowledged. */
  'audit.alerts': operation('read', z.strictObject(pageFields)).returns<Page<AuditFinding>>(),

  /** `as` names the identity that signs it. */
  'audit.exportSnapshot': operation('sign', z.strictObject({ as: z.string().max(256).optional() })).returns<{
    file: FileHandle;
    snapshot: SnapshotInfo;
  }>(),
  /** Checks the file. Its `id` then serves as `snapshot` in any view. */
  'audit.openSnapshot': operation('read', z.strictObject({ file: FileHandle })).returns<SnapshotInfo>(),
};
