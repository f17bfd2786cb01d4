import { openSnapshot } from '@app/mirror/snapshots/open-snapshot';
import { awaitSandboxSync } from '@app/mirror/sync/first-sync';
import { openView } from '@app/mirror/view';
import type { Context, Handlers } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import type { auditApi } from '@shared/api/audit';
import { checkAgainstLedger } from './against-ledger/check';
import { exportEngagement } from './engagement/export-engagement';
import { reproduce } from './engagement/reproduce';
import { decide, findingsPage } from './findings';
import { eventsPage } from './history/history';
import { openRegister } from './register/register';
import { registerSigner, signatureFileOf } from './register/signature';
import { writeRegister } from './register/write-register';
import { heldAudit, runAudit } from './run-audit';
import { exportSnapshot } from './snapshots/export-snapshot';
import { alertStore } from './stores';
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
  'audit.export': async (context, { id, format, ...filter }, task) => {
    const { network, at } = heldAudit(context, id).summary;
    const { handle, path } = reserve(context, `audit-${network.name}`, at, format);
    await writeReport(context, { id, format, filter, file: path }, task);
    return handle;
  },
  'audit.decide': decide,
  'audit.exportEngagement': async (context, input, task) => {
    const time = input.at ?? context.now().toISOString();
    const { handle, path } = reserve(context, `audit-${context.network.name}`, time, 'trustdesk-engagement');
    await exportEngagement(context, { ...input, file: path }, task);
    return handle;
  },
  'audit.reproduce': (context, { file }, task) =>
    reproduce(context, fileExchange(context).pathOf(file), task, file.name),
  'audit.alerts': (context, paging) => alertStore(context).unread(paging),

  'audit.register': async (context, { offset, limit, ...scope }, task) => {
    if (scope.snapshot === undefined) await awaitSandboxSync(context);
    const { heading, rows } = await openRegister(context, scope, task);
    const items = [];
    for await (const row of rows(offset, limit)) items.push(row);
    return { items, total: heading.total };
  },
  'audit.exportRegister': async (context, { as, format, ...scope }, task) => {
    const sign = as === undefined ? undefined : await registerSigner(context, as, task);
    const { heading, rows } = await openRegister(context, scope, task);
    const { handle, path } = reserve(context, `register-${heading.network.name}`, heading.at, format);
    await writeRegister({ file: path, format }, heading, rows());
    if (!sign) return [handle];
    const signature = fileExchange(context).reserve(signatureFileOf(handle.name));
    await sign(path, signature.path);
    return [handle, signature.handle];
  },
  'audit.history': (context, input, task) => eventsPage(openView(context, input), input, task),
  'audit.checkAgainstLedger': (context, { id }, task) => checkAgainstLedger(context, id, task),

  'audit.exportSnapshot': async (context, { as }, task) => {
    const { handle, path } = reserve(context, context.network.name, context.now().toISOString(), 'trustdesk-snapshot');
    return { file: handle, snapshot: await exportSnapshot(context, { file: path, name: handle.name, as }, task) };
  },
  'audit.openSnapshot': (context, { file }, task) =>
    openSnapshot(context, fileExchange(context).pathOf(file), task, file.name),
};
