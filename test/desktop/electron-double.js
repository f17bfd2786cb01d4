import { EventEmitter } from 'node:events';
import { realpathSync } from 'node:fs';

/** As much of Electron as the shell uses. It carries messages between the preload script and the main process. */
export function createElectronDouble() {
  const handlers = new Map();
  const seen = {
    windows: [],
    notifications: [],
    errors: [],
    questions: [],
    paths: {},
    exposed: {},
    menu: [],
    session: {},
    serve: () => Response.error(),
  };
  const user = { isFirstInstance: true, failingLoads: 0, savesAs: '', opens: [], files: new WeakMap() };

  const app = Object.assign(new EventEmitter(), {
    isPackaged: true,
    setPath: (name, path) => (seen.paths[name] = realpathSync(path)),
    requestSingleInstanceLock: () => user.isFirstInstance,
    whenReady: async () => undefined,
    quit: () => app.emit('will-quit', { preventDefault: () => undefined }) || app.exit(0),
    exit: (status) => app.emit('exited', status),
  });

  const fromPage = () => ({ sender: seen.windows[0].webContents, senderFrame: seen.windows[0].webContents.mainFrame });
  const ipcMain = Object.assign(new EventEmitter(), { handle: handlers.set.bind(handlers) });
  const ipcRenderer = Object.assign(new EventEmitter(), {
    invoke: async (channel, message) =>
      structuredClone(await handlers.get(channel)(fromPage(), structuredClone(message))),
    send: (channel, ...message) => ipcMain.emit(channel, fromPage(), ...message),
  });

  class BrowserWindow extends EventEmitter {
    focused = false;
    webContents = Object.assign(new EventEmitter(), {
      mainFrame: { url: 'about:blank' },
      openWindow: undefined,
      isCrashed: () => false,
      setWindowOpenHandler: (handler) => (this.webContents.openWindow = handler),
      send: (channel, ...message) => ipcRenderer.emit(channel, {}, ...structuredClone(message)),
    });

    constructor(options) {
      super();
      this.options = options;
      seen.windows.push(this);
      app.emit('web-contents-created', {}, this.webContents);
    }
    loads = 0;
    loadURL = async (url) => {
      this.loads++;
      if (user.failingLoads-- > 0) throw new Error('ERR_FAILED');
      this.webContents.mainFrame.url = url;
    };
    show = () => (this.shown = true);
    isDestroyed = () => false;
    isMinimized = () => false;
    focus = () => (this.focused = true);
  }

  class Notification {
    static isSupported = () => true;
    constructor(options) {
      this.options = options;
    }
    show = () => seen.notifications.push(this.options);
  }

  const keep = (name) => (handler) => (seen.session[name] = handler);
  const electron = {
    app,
    BrowserWindow,
    Notification,
    ipcMain,
    ipcRenderer,
    nativeTheme: { shouldUseDarkColors: false },
    contextBridge: { exposeInMainWorld: (name, value) => (seen.exposed[name] = value) },
    webUtils: { getPathForFile: (file) => user.files.get(file) ?? '' },
    protocol: { registerSchemesAsPrivileged: () => undefined, handle: (_, serve) => (seen.serve = serve) },
    Menu: { buildFromTemplate: (template) => template, setApplicationMenu: (menu) => (seen.menu = menu) },
    dialog: {
      showSaveDialog: async () => ({ canceled: !user.savesAs, filePath: user.savesAs }),
      showOpenDialog: async () => ({ filePaths: user.opens }),
      showMessageBox: async (_window, { message }) => {
        seen.questions.push(message);
        return { response: 0 };
      },
      showErrorBox: (_title, text) => seen.errors.push(text),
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
