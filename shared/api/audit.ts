import { z } from 'zod';
import { REPORT_FORMATS, type AuditFinding, type AuditSummary } from '../audit';
import { DECISIONS, type Disposition, type Reproduction } from '../engagement';
import type { HistoryEvent, LedgerCheck, RegisterRow } from '../register';
import type { Page, SnapshotInfo } from '../registry';
import { FileHandle, operation } from './operation';
import { filterFields, pageFields, viewFields } from './registry';

const auditFields = { id: z.string().max(128) };
const rootField = { root: z.string().min(1).max(2048).optional() };
const signerField = { as: z.string().max(256).optional() };
const findingFilter = {
  severity: z.enum(['critical', 'warning', 'info']).optional(),
  rule: z.string().max(64).optional(),
  text: filterFields.text,
};
const registerScope = { ...viewFields, ...rootField, ...filterFields };

export const auditApi = {
  'audit.run': operation('read', z.strictObject({ ...viewFields, ...rootField })).returns<AuditSummary>(),
  /** Gravest first. */
  'audit.findings': operation('read', z.strictObject({ ...auditFields, ...pageFields, ...findingFilter })).returns<
    Page<AuditFinding>
  >(),
  'audit.export': operation(
    'read',
    z.strictObject({ ...auditFields, ...findingFilter, format: z.enum(REPORT_FORMATS) }),
  ).returns<FileHandle>(),
  'audit.decide': operation(
    'write',
    z.strictObject({
      ...auditFields,
      findingId: z.string().trim().toUpperCase().max(64),
      decision: z.enum(DECISIONS),
      reason: z.string().trim().min(1).max(2000),
      author: z.string().trim().min(1).max(200),
    }),
  ).returns<Disposition>(),
  /** Of the mirror: one file from which `audit.reproduce` gets the same report. */
  'audit.exportEngagement': operation(
    'sign',
    z.strictObject({ ...viewFields, ...rootField, ...signerField }),
  ).returns<FileHandle>(),
  'audit.reproduce': operation('read', z.strictObject({ file: FileHandle })).returns<Reproduction>(),
  /** Critical findings that watching has turned up, and that are not yet acknowledged. */
  'audit.alerts': operation('read', z.strictObject(pageFields)).returns<Page<AuditFinding>>(),

  'audit.register': operation('read', z.strictObject({ ...registerScope, ...pageFields })).returns<Page<RegisterRow>>(),
  /** The register, and then its signature if it is signed. */
  'audit.exportRegister': operation(
    'sign',
    z.strictObject({ ...registerScope, ...signerField, format: z.enum(REPORT_FORMATS) }),
  ).returns<FileHandle[]>(),
  /** Newest first. */
  'audit.history': operation(
    'read',
    z.strictObject({ ...viewFields, ...pageFields, from: viewFields.at, to: viewFields.at, text: filterFields.text }),
  ).returns<Page<HistoryEvent>>(),
  /** `id` is an open snapshot's. It syncs the mirror first. */
  'audit.checkAgainstLedger': operation(
    'write',
    z.strictObject({ id: viewFields.snapshot.unwrap() }),
  ).returns<LedgerCheck>(),

  /** `as` names the identity that signs it. */
  'audit.exportSnapshot': operation('sign', z.strictObject(signerField)).returns<{
    file: FileHandle;
    snapshot: SnapshotInfo;
  }>(),
  /** Checks the file. Its `id` then serves as `snapshot` in any view. */
  'audit.openSnapshot': operation('read', z.strictObject({ file: FileHandle })).returns<SnapshotInfo>(),
};
