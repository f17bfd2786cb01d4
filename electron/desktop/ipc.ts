import { createReadStream } from 'node:fs';
import path from 'node:path';
import { dialog, ipcMain, type BrowserWindow, type IpcMainEvent, type IpcMainInvokeEvent } from 'electron';
import { z } from 'zod';
import { replyOf } from '@app/admin/console/reply';
import { writeUserFile } from '@app/workspace/files/user-files';
import { FileHandle } from '@shared/api/operation';
import type { Reply } from '@shared/bridge';
import { TrustdeskError } from '@shared/errors/index';
import { parseInput } from '@shared/parse';
import type { ConsoleSession } from '@wiring/console-session';
import { APP_URL } from './app-protocol';
import { CHANNELS } from './channels';

const ChosenFile = z.union([
  z.strictObject({ path: z.string() }),
  z.strictObject({ name: FileHandle.shape.name, bytes: z.instanceof(Uint8Array) }),
]);

export function sendToPage(window: BrowserWindow, channel: string, ...message: unknown[]): void {
  if (!window.isDestroyed()) window.webContents.send(channel, ...message);
}

async function stage(session: ConsoleSession, message: unknown): Promise<FileHandle> {
  const chosen = parseInput(ChosenFile, message, 'The file');
  const files = await session.files();
  return 'path' in chosen ? files.admit(chosen.path) : files.offer(chosen.name, chosen.bytes);
}

async function save(window: BrowserWindow, session: ConsoleSession, message: unknown): Promise<boolean> {
  const handle = parseInput(FileHandle, message, 'The file');
  const source = (await session.files()).pathOf(handle);
  const { canceled, filePath } = await dialog.showSaveDialog(window, { defaultPath: path.basename(handle.name) });
  if (canceled) return false;
  await writeUserFile(filePath, createReadStream(source), { secret: true });
  return true;
}

/** Answers the top frame of our window while it shows our page, and nothing else. */
export function serveIpc(window: BrowserWindow, session: ConsoleSession, onSubscribed: () => void): void {
  const isOurPage = ({ sender, senderFrame }: IpcMainEvent | IpcMainInvokeEvent): boolean =>
    sender === window.webContents && senderFrame === sender.mainFrame && senderFrame.url.startsWith(APP_URL);

  const refuse = (): never => {
    throw new TrustdeskError('CONSOLE_DISCONNECTED', 'Only the console itself may ask.');
  };
  const handle = (channel: string, answer: (message: unknown) => Promise<Reply>): void =>
    ipcMain.handle(channel, (event, message: unknown) => (isOurPage(event) ? answer(message) : replyOf(refuse)));

  handle(CHANNELS.call, (call) => session.call(call, (...update) => sendToPage(window, CHANNELS.progress, ...update)));
  handle(CHANNELS.stage, (file) => replyOf(() => stage(session, file)));
  handle(CHANNELS.save, (file) => replyOf(() => save(window, session, file)));
  ipcMain.on(CHANNELS.cancel, (event, id: unknown) => isOurPage(event) && session.cancel(id));
  ipcMain.on(CHANNELS.subscribe, (event) => isOurPage(event) && onSubscribed());
}
