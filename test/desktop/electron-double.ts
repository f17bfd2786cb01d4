import { EventEmitter } from 'node:events';

/** As much of Electron as the shell uses. It carries messages between the preload script and the main process. */
export function createElectronDouble() {
  const handlers = new Map<string, (...args: any[]) => unknown>();
  const seen = {
    windows: [] as any[],
    notifications: [] as unknown[],
    errors: [] as string[],
    paths: {} as Record<string, string>,
    exposed: {} as Record<string, any>,
    menu: [] as any[],
    session: {} as Record<string, (...args: any[]) => any>,
    serve: (_request: { url: string }): Response => Response.error(),
  };
  const user = { isFirstInstance: true, savesAs: '', opens: [] as string[], files: new WeakMap<File, string>() };

  const app = Object.assign(new EventEmitter(), {
    isPackaged: true,
    setPath: (name: string, path: string) => (seen.paths[name] = path),
    requestSingleInstanceLock: () => user.isFirstInstance,
    enableSandbox: () => undefined,
    whenReady: async () => undefined,
    quit: () => app.emit('will-quit', { preventDefault: () => undefined }) || app.exit(0),
    exit: (status: number) => app.emit('exited', status),
  });

  const fromPage = () => ({ sender: seen.windows[0].webContents, senderFrame: seen.windows[0].webContents.mainFrame });
  const ipcMain = Object.assign(new EventEmitter(), { handle: handlers.set.bind(handlers) });
  const ipcRenderer = Object.assign(new EventEmitter(), {
    invoke: async (channel: string, message: unknown) =>
      structuredClone(await handlers.get(channel)!(fromPage(), structuredClone(message))),
    send: (channel: string, ...message: unknown[]) => ipcMain.emit(channel, fromPage(), ...message),
  });

  class BrowserWindow extends EventEmitter {
    focused = false;
    webContents = Object.assign(new EventEmitter(), {
      mainFrame: { url: 'about:blank' },
      openWindow: undefined as unknown,
      setWindowOpenHandler: (handler: unknown) => (this.webContents.openWindow = handler),
      send: (channel: string, ...message: unknown[]) => ipcRenderer.emit(channel, {}, ...structuredClone(message)),
    }) as any;

    constructor(readonly options: unknown) {
      super();
      seen.windows.push(this);
      app.emit('web-contents-created', {}, this.webContents);
    }
    loadURL = async (url: string) => void (this.webContents.mainFrame.url = url);
    isDestroyed = () => false;
    isMinimized = () => false;
    focus = () => (this.focused = true);
  }

  class Notification {
    static isSupported = () => true;
    constructor(readonly options: unknown) {}
    show = () => seen.notifications.push(this.options);
  }

  const keep = (name: string) => (handler: any) => (seen.session[name] = handler);
  const electron = {
    app,
    BrowserWindow,
    Notification,
    ipcMain,
    ipcRenderer,
    nativeTheme: { shouldUseDarkColors: false },
    contextBridge: { exposeInMainWorld: (name: string, value: unknown) => (seen.exposed[name] = value) },
    webUtils: { getPathForFile: (file: File) => user.files.get(file) ?? '' },
    protocol: { registerSchemesAsPrivileged: () => undefined, handle: (_: string, serve: any) => (seen.serve = serve) },
    Menu: { buildFromTemplate: (template: unknown) => template, setApplicationMenu: (menu: any) => (seen.menu = menu) },
    dialog: {
      showSaveDialog: async () => ({ canceled: !user.savesAs, filePath: user.savesAs }),
      showOpenDialog: async () => ({ filePaths: user.opens }),
      showErrorBox: (_title: string, text: string) => seen.errors.push(text),
    },
    session: {
      defaultSession: {
        setPermissionCheckHandler: keep('checkPermission'),
        setPermissionRequestHandler: keep('requestPermission'),
        webRequest: { onBeforeRequest: keep('beforeRequest') },
      },
    },
  };
  return { electron, seen, user, handlers };
}
