import type { Bridge, Reply } from '@shared/bridge';
import { TrustdeskError } from '@shared/errors/index';
import type { AppEvent } from '@shared/events';
import { FILES_PATH, SOCKET_PATH, SOCKET_PROTOCOL, type ToHost, type ToPage } from '@shared/loopback';
import type { Progress } from '@shared/progress';
import { takeToken } from './token';

interface PendingCall {
  settle(reply: Reply): void;
  onProgress(progress: Progress): void;
}

const DOWNLOAD_GRACE_MS = 60_000;

function disconnected(message = 'This page cannot reach Trustdesk.'): Reply {
  return { ok: false, error: new TrustdeskError('CONSOLE_DISCONNECTED', message).toJSON() };
}

function download(name: string, content: Blob): void {
  const link = Object.assign(document.createElement('a'), { href: URL.createObjectURL(content), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_GRACE_MS);
}

export function createLoopbackBridge(): Bridge {
  const token = takeToken();
  const headers = { authorization: `Bearer ${token}` };
  const pending = new Map<string, PendingCall>();
  const listeners = new Set<(event: AppEvent) => void>();
  let connection: Promise<WebSocket> | undefined;

  function receive(message: ToPage): void {
    if (message.type === 'event') listeners.forEach((listener) => listener(message.event));
    else if (message.type === 'progress') pending.get(message.id)?.onProgress(message.progress);
    else pending.get(message.id)?.settle(message.reply);
  }

  function connect(): Promise<WebSocket> {
    return (connection ??= new Promise<WebSocket>((resolve, reject) => {
      const socket = new WebSocket(`ws://${location.host}${SOCKET_PATH}`, [SOCKET_PROTOCOL, token]);
      socket.onopen = () => resolve(socket);
      socket.onmessage = ({ data }: MessageEvent<string>) => receive(JSON.parse(data) as ToPage);
      socket.onclose = () => {
        connection = undefined;
        reject(new Error('closed'));
        const reply = disconnected('Trustdesk stopped before it answered, so the outcome is unknown.');
        pending.forEach((call) => call.settle(reply));
      };
    }));
  }

  const send = (socket: WebSocket, message: ToHost): void => socket.send(JSON.stringify(message));

  return {
    async call(call, onProgress) {
      const socket = await connect().catch(() => undefined);
      if (!socket) return disconnected();
      const reply = await new Promise<Reply>((settle) => {
        pending.set(call.id, { settle, onProgress });
        send(socket, { type: 'call', ...call });
      });
      pending.delete(call.id);
      return reply;
    },

    cancel(id) {
      connection?.then((socket) => send(socket, { type: 'cancel', id })).catch(() => undefined);
    },

    subscribe(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },

    async stage(file) {
      try {
        const response = await fetch(`${FILES_PATH}?${new URLSearchParams({ name: file.name })}`, {
          method: 'POST',
          headers: { ...headers, 'content-type': 'application/octet-stream' },
          body: file,
        });
        return (await response.json()) as Reply;
      } catch {
        return disconnected(`${file.name} could not be handed to Trustdesk.`);
      }
    },

    async save(file) {
      try {
        const response = await fetch(`${FILES_PATH}/${file.id}`, { headers });
        if (!response.ok) return (await response.json()) as Reply;
        download(file.name, await response.blob());
        return { ok: true, result: true };
      } catch {
        return disconnected();
      }
    },
  };
}
