import { app, dialog, Menu, type BrowserWindow, type MenuItemConstructorOptions } from 'electron';

export interface MenuActions {
  open(file: string): void;
  navigate(path: string): void;
}

const PLACES = [
  'Overview',
  'Organisations',
  'Inbox',
  'Credentials',
  'Activity',
  'Verify',
  'Audit',
  'Gateway',
  'Settings',
];

async function chooseFile(window: BrowserWindow, { open }: MenuActions): Promise<void> {
  const { filePaths } = await dialog.showOpenDialog(window, {
    title: 'Open a token, an invitation or a snapshot',
    properties: ['openFile'],
  });
  filePaths.forEach((file) => open(file));
}

/** No item signs, so no shortcut does. */
export function installMenu(window: BrowserWindow, actions: MenuActions): void {
  const isMac = process.platform === 'darwin';
  const only = (condition: boolean, ...items: MenuItemConstructorOptions[]) => (condition ? items : []);
  const template: MenuItemConstructorOptions[] = [
    ...only(isMac, { role: 'appMenu' }),
    {
      label: '&File',
      submenu: [
        { label: 'Open…', accelerator: 'CmdOrCtrl+O', click: () => void chooseFile(window, actions) },
        { label: 'Print…', accelerator: 'CmdOrCtrl+P', click: () => window.webContents.print() },
        { type: 'separator' },
        { role: isMac ? 'close' : 'quit' },
      ],
    },
    { role: 'editMenu' },
    {
      label: '&View',
      submenu: [
        { role: 'resetZoom' },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        { type: 'separator' },
        { role: 'togglefullscreen' },
        ...only(!app.isPackaged, { role: 'reload' }, { role: 'toggleDevTools' }),
      ],
    },
    {
      label: '&Go',
      submenu: PLACES.map((label, index) => ({
        label,
        accelerator: `CmdOrCtrl+${index + 1}`,
        click: () => actions.navigate(`/${label.toLowerCase()}`),
      })),
    },
    { role: 'windowMenu' },
    ...only(!isMac, { role: 'help', submenu: [{ role: 'about' }] }),
  ];
  Menu.setApplicationMenu(Menu.buildFromTemplate(template));
}
