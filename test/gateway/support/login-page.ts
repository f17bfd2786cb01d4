import { on, once } from 'node:events';
import WebSocket from 'ws';

const attribute = (html: string, pattern: RegExp) =>
  pattern.exec(html)![1]!.replace(/&#(\d+);/g, (_entity, code: string) => String.fromCharCode(Number(code)));

/** What a browser would take from the QR page. */
export function readLoginPage(html: string) {
  const [state, key] = [attribute(html, /data-state="(.*?)"/), attribute(html, /data-key="(.*?)"/)];
  return { walletUrl: attribute(html, /id="wallet".*?href="(.*?)"/), query: `?state=${state}&key=${key}` };
}

export function openSocket(base: string, query: string, headers: Record<string, string> = {}) {
  const socket = new WebSocket(`${base.replace('http', 'ws')}/ws${query}`, { headers });
  const messages = on(socket, 'message');
  const heard: string[] = [];
  socket.on('message', (data) => heard.push(String(data)));
  return {
    heard,
    closed: once(socket, 'close').then(([code]) => code as number),
    next: async () => JSON.parse(String((await messages.next()).value[0])),
    close: () => socket.close(),
  };
}
