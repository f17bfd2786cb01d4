import { contextBridge, ipcRenderer, webUtils, type IpcRendererEvent } from 'electron';
import type { Bridge, Reply } from '@shared/bridge';
import type { AppEvent } from '@shared/events';
import type { Progress } from '@shared/progress';
import { CHANNELS } from './channels';

const progressListeners = new Map<string, (progress: Progress) => void>();
ipcRenderer.on(CHANNELS.progress, (_event, id: string, progress: Progress) => progressListeners.get(id)?.(progress));

const invoke = (channel: string, message: unknown): Promise<Reply> => ipcRenderer.invoke(channel, message);

const bridge: Bridge = {
  call(call, onProgress) {
    progressListeners.set(call.id, onProgress);
    return invoke(CHANNELS.call, call).finally(() => progressListeners.delete(call.id));
  },

  cancel: (id) => ipcRenderer.send(CHANNELS.cancel, id),

  subscribe(listener) {
    // The page gets the event alone: Electron's own carries the whole of ipcRenderer.
    const forward = (_event: IpcRendererEvent, event: AppEvent): void => listener(event);
    ipcRenderer.on(CHANNELS.event, forward);
    ipcRenderer.send(CHANNELS.subscribe);
    return () => void ipcRenderer.off(CHANNELS.event, forward);
  },

  // Only a file that the user chose has a path, and the page can neither see nor forge it.
  async stage(file) {
    const path = webUtils.getPathForFile(file);
    return invoke(
      CHANNELS.stage,
      path ? { path } : { name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) },
    );
  },

  save: (file) => invoke(CHANNELS.save, file),
};

contextBridge.exposeInMainWorld('trustdesk', bridge);
