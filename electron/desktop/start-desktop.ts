import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { app, dialog, Notification, type BrowserWindow } from 'electron';
import { loadRendererFiles } from '@app/admin/console/renderer-files';
import { explainError } from '@app/workspace/explain-error';
import { revealInvisible } from '@shared/text';
import { ConsoleSession } from '@wiring/console-session';
import { homeFolder } from '@wiring/open-context';
import { declareAppProtocol, serveRenderer } from './app-protocol';
import { CHANNELS } from './channels';
import { sendToPage, serveIpc } from './ipc';
import { installMenu } from './menu';
import { navigationFor, OpenRequests, targetsIn } from './open-requests';
import { confinePages, createWindow } from './window';

function collectOpenRequests(): OpenRequests {
  const requests = new OpenRequests();
  requests.add(...targetsIn(process.argv, process.cwd(), app.isPackaged));
  app.on('second-instance', (_event, argv, folder) => requests.add(...targetsIn(argv, folder, app.isPackaged)));
  const take = (event: Electron.Event, target: string): void => {
    event.preventDefault();
    requests.add(target);
  };
  app.on('open-file', take).on('open-url', take);
  return requests;
}

function forwardEvents(window: BrowserWindow, session: ConsoleSession): void {
  session.subscribe((event) => {
    sendToPage(window, CHANNELS.event, event);
    if (event.type === 'notice' && Notification.isSupported()) {
      new Notification({ title: revealInvisible(event.title), body: revealInvisible(event.body) }).show();
    }
  });
}

function closeSessionOnQuit(session: ConsoleSession): void {
  app.on('window-all-closed', () => app.quit());
  app.once('will-quit', (event) => {
    event.preventDefault();
    void session.close().finally(() => app.exit(0));
  });
}

async function openConsole(requests: OpenRequests): Promise<void> {
  confinePages();
  serveRenderer(loadRendererFiles());
  const session = await ConsoleSession.open();
  closeSessionOnQuit(session);

  const window = createWindow();
  const open = (target: string): void =>
    void session.files().then((files) => session.emit(navigationFor(target, files)));
  serveIpc(window, session, () => requests.deliverTo(open));
  forwardEvents(window, session);
  installMenu(window, { open, navigate: (path) => session.emit({ type: 'navigate', path }) });
  app.on('second-instance', () => {
    if (window.isMinimized()) window.restore();
    window.focus();
  });
}

async function start(): Promise<void> {
  // The single-instance lock lives in this folder, so each workspace can have one window.
  const profile = path.join(homeFolder(process.env), 'window');
  mkdirSync(profile, { recursive: true, mode: 0o700 });
  app.setPath('userData', profile);
  if (!app.requestSingleInstanceLock()) return app.quit();
  // Not app.enableSandbox(): it drops the --no-sandbox that an AppImage passes where user namespaces are denied.
  declareAppProtocol();
  const requests = collectOpenRequests();
  await app.whenReady();
  await openConsole(requests);
}

/** Not to be awaited by the main module: Electron gets ready only once that has run to its end. */
export function startDesktop(): void {
  start().catch((thrown: unknown) => {
    const { message, remedy, code } = explainError(thrown);
    dialog.showErrorBox('Trustdesk cannot start', `${message}\n\n${remedy} (${code})`);
    app.exit(1);
  });
}
