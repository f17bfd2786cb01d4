import path from 'node:path';
import { app, BrowserWindow, nativeTheme, session } from 'electron';
import { packageRoot } from '@app/workspace/installation';
import { APP_URL } from './app-protocol';

const BACKGROUND = { light: '#f8f9fb', dark: '#12161d' };
const ALLOWED_PERMISSIONS = ['clipboard-sanitized-write'];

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
  void window.loadURL(APP_URL);
  return window;
}
