import { z } from 'zod';
import { REPORT_FORMATS, type AuditFinding, type AuditSummary } from '../audit';
import { DECISIONS, type Disposition, type Reproduction } from '../engagement';
import type { HistoryEvent, LedgerCheck, RegisterRow } from '../register';
import type { Page, SnapshotInfo } from '../registry';
import { FileHandle, operation, Paging } from './operation';
import { filterFields, viewFields } from './registry';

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
  'audit.run': operation('read', { ...viewFields, ...rootField }).returns<AuditSummary>(),
  /** Gravest first. */
  'audit.findings': operation('read', { ...auditFields, ...Paging, ...findingFilter }).returns<Page<AuditFinding>>(),
  'audit.export': operation('read', {
    ...auditFields,
    ...findingFilter,
    format: z.enum(REPORT_FORMATS),
  }).returns<FileHandle>(),
  'audit.decide': operation('write', {
    ...auditFields,
    findingId: z.string().trim().toUpperCase().max(64),
    decision: z.enum(DECISIONS),
    reason: z.string().trim().min(1).max(2000),
    author: z.string().trim().min(1).max(200),
  }).returns<Disposition>(),
  /** Of the mirror: one file from which `audit.reproduce` gets the same report. */
  'audit.exportEngagement': operation('sign', { ...viewFields, ...rootField, ...signerField }).returns<FileHandle>(),
  'audit.reproduce': operation('read', { file: FileHandle }).returns<Reproduction>(),
  /** Critical findings that watching has turned up, and that are not yet acknowledged. */
  'audit.alerts': operation('read', Paging).returns<Page<AuditFinding>>(),

  'audit.register': operation('read', { ...registerScope, ...Paging }).returns<Page<RegisterRow>>(),
  /** The register, and then its signature if it is signed. */
  'audit.exportRegister': operation('sign', {
    ...registerScope,
    ...signerField,
    format: z.enum(REPORT_FORMATS),
  }).returns<FileHandle[]>(),
  /** Newest first. */
  'audit.history': operation('read', {
    ...viewFields,
    ...Paging,
    from: viewFields.at,
    to: viewFields.at,
    text: filterFields.text,
  }).returns<Page<HistoryEvent>>(),
  /** `id` is an open snapshot's. It syncs the mirror first. */
  'audit.checkAgainstLedger': operation('write', { id: viewFields.snapshot.unwrap() }).returns<LedgerCheck>(),

  /** `as` names the identity that signs it. */
  'audit.exportSnapshot': operation('sign', signerField).returns<{
    file: FileHandle;
    snapshot: SnapshotInfo;
  }>(),
  /** Checks the file. Its `id` then serves as `snapshot` in any view. */
  'audit.openSnapshot': operation('read', { file: FileHandle }).returns<SnapshotInfo>(),
};
