import path from 'node:path';
import { app, BrowserWindow, dialog, nativeTheme, session } from 'electron';
import { packageRoot } from '@app/workspace/installation';
import { messageOf, systemCodeOf } from '@shared/errors/index';
import { APP_URL } from './app-protocol';

const BACKGROUND = { light: '#f8f9fb', dark: '#12161d' };
/** `fileSystem` reaches only a folder that the user has picked. */
const ALLOWED_PERMISSIONS = ['clipboard-sanitized-write', 'fileSystem'];

/** Holds for every page that this process could ever make, not just for our window. */
export function confinePages(): void {
  app.on('web-contents-created', (_event, contents) => {
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
    contents.on('will-frame-navigate', (event) => event.preventDefault());
    contents.on('will-navigate', (event) => event.preventDefault());
    contents.on('will-attach-webview', (event) => event.preventDefault());
  });
  const { defaultSession } = session;
  defaultSession.setPermissionCheckHandler((_contents, permission) => ALLOWED_PERMISSIONS.includes(permission));
  defaultSession.setPermissionRequestHandler((_contents, permission, answer) =>
    answer(ALLOWED_PERMISSIONS.includes(permission)),
  );
  defaultSession.webRequest.onBeforeRequest(({ url }, answer) => answer({ cancel: /^(http|ws|file|ftp)/.test(url) }));
}

/** A page that fails before its first paint would leave no window, and one that fails later an empty one. */
async function offerReload(window: BrowserWindow, reason: string): Promise<void> {
  if (window.isDestroyed()) return;
  window.show();
  const { response } = await dialog.showMessageBox(window, {
    type: 'error',
    message: `The Trustdesk window stopped working (${reason}).`,
    detail: 'Your keys and records are safe, and work that you approved goes on.',
    buttons: ['Reload', 'Quit'],
    cancelId: 1,
  });
  if (response === 0) load(window);
  else app.quit();
}

function load(window: BrowserWindow): void {
  window.loadURL(APP_URL).catch((error: unknown) => {
    // A load that the user replaced with another has not failed.
    if (systemCodeOf(error) === 'ERR_ABORTED' || window.isDestroyed()) return;
    if (!window.webContents.isCrashed()) void offerReload(window, messageOf(error));
  });
}

export function createWindow(): BrowserWindow {
  const window = new BrowserWindow({
    title: 'Trustdesk',
    width: 1280,
    height: 820,
    minWidth: 720,
    minHeight: 480,
    show: false,
    backgroundColor: nativeTheme.shouldUseDarkColors ? BACKGROUND.dark : BACKGROUND.light,
    webPreferences: {
      preload: path.join(packageRoot, 'dist', 'preload', 'index.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      webviewTag: false,
      // The spell checker downloads its dictionaries.
      spellcheck: false,
      devTools: !app.isPackaged,
    },
  });
  window.once('ready-to-show', () => window.show());
  window.webContents.on('render-process-gone', (_event, { reason }) => {
    if (reason !== 'clean-exit') void offerReload(window, reason);
  });
  load(window);
  return window;
}
