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

export function startDesktop(): void {
  // The single-instance lock lives in this folder, so each workspace can have one window.
  app.setPath('userData', path.join(homeFolder(process.env), 'window'));
  if (!app.requestSingleInstanceLock()) return app.quit();
  app.enableSandbox();
  declareAppProtocol();
  const requests = collectOpenRequests();
  app
    .whenReady()
    .then(() => openConsole(requests))
    .catch((thrown: unknown) => {
      const { message, remedy, code } = explainError(thrown);
      dialog.showErrorBox('Trustdesk cannot start', `${message}\n\n${remedy} (${code})`);
      app.exit(1);
    });
}
