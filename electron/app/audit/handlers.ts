import type { auditApi } from '@shared/api/audit';
import type { Context } from '../context';
import { fileExchange } from '../files/exchange';
import type { Handlers } from '../handlers';
import { exportSnapshot } from '../registry/snapshots/export-snapshot';
import { openSnapshot } from '../registry/snapshots/open-snapshot';
import { awaitSandboxSync } from '../registry/sync/first-sync';
import { alertStore } from '../registry/watch/alerts';
import { findingsPage } from './findings';
import { heldAudit, runAudit } from './run-audit';
import { writeReport } from './write-report';

function reserve(context: Context, stem: string, time: string, extension: string) {
  return fileExchange(context).reserve(`${stem.replace(/[^\w-]+/g, '-')}-${time.slice(0, 10)}.${extension}`);
}

export const handlers: Handlers<typeof auditApi> = {
  'audit.run': async (context, view, task) => {
    if (view.snapshot === undefined) await awaitSandboxSync(context);
    return runAudit(context, view, task);
  },
  'audit.findings': findingsPage,
  'audit.export': async (context, { id, format }, task) => {
    const { network, at } = heldAudit(context, id).summary;
    const { handle, path } = reserve(context, `audit-${network.name}`, at, format);
    await writeReport(context, { id, format, file: path }, task);
    return handle;
  },
  'audit.alerts': (context, paging) => alertStore(context).unread(paging),

  'audit.exportSnapshot': async (context, { as }, task) => {
    const { handle, path } = reserve(context, context.network.name, context.now().toISOString(), 'trustdesk-snapshot');
    return { file: handle, snapshot: await exportSnapshot(context, { file: path, name: handle.name, as }, task) };
  },
  'audit.openSnapshot': (context, { file }, task) =>
    openSnapshot(context, fileExchange(context).pathOf(file), task, file.name),
};
