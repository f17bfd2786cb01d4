import { on, once } from 'node:events';
import jsQR from 'jsqr';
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

const PIXELS_PER_MODULE = 4;

/** Paints the page's QR code, and reads it back with another library. */
export function scanCode(html: string) {
  const size = Number(/viewBox="0 0 (\d+)/.exec(html)![1]) * PIXELS_PER_MODULE;
  const pixels = new Uint8ClampedArray(size * size * 4).fill(255);
  for (const [, ...numbers] of html.matchAll(/M(\d+) (\d+)h(\d+)v1h/g)) {
    const [x, y, width] = numbers.map((text) => Number(text) * PIXELS_PER_MODULE) as [number, number, number];
    for (let row = y; row < y + PIXELS_PER_MODULE; row++)
      pixels.fill(0, (row * size + x) * 4, (row * size + x + width) * 4);
  }
  return jsQR(pixels, size, size)?.data;
}
