import { crc32, deflateSync } from 'node:zlib';
import { PDFDocument, StandardFonts, type PDFPage } from 'pdf-lib';
import { encode } from 'uqr';

export const wrap = (text: string, width = 76, prefix = '', end = '\n') =>
  text
    .match(new RegExp(`.{1,${width}}`, 'g'))!
    .map((line) => prefix + line)
    .join(end);

export const base64 = (content: string | Uint8Array) => Buffer.from(content).toString('base64');

/** In shades of grey. Without `shadeAt` it is a header that announces a picture. */
export function png(width: number, height: number, shadeAt?: (x: number, y: number) => number) {
  const word = (value: number) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
  function chunk(type: string, data: Uint8Array) {
    const body = Buffer.concat([Buffer.from(type), data]);
    return Buffer.concat([word(data.length), body, word(crc32(body))]);
  }
  const rows = Buffer.alloc(shadeAt ? (width + 1) * height : 0);
  for (let y = 0; shadeAt && y < height; y++)
    for (let x = 0; x < width; x++) rows[y * (width + 1) + x + 1] = shadeAt(x, y);
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    chunk('IHDR', Buffer.concat([word(width), word(height), Buffer.of(8, 0, 0, 0, 0)])),
    chunk('IDAT', deflateSync(rows)),
    chunk('IEND', Buffer.of()),
  ]);
}

export function qrPicture(content: string | Uint8Array, { dots = 4, isInverted = false } = {}) {
  const { data, size } = encode(typeof content === 'string' ? content : [...content], { border: 4 });
  return png(size * dots, size * dots, (x, y) =>
    data[Math.floor(y / dots)]![Math.floor(x / dots)] === isInverted ? 255 : 0,
  );
}

export function drawQr(page: PDFPage, content: string, side = 150) {
  const { data, size } = encode(content, { border: 0 });
  const squares = data.flatMap((row, y) => row.flatMap((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : [])));
  page.drawSvgPath(squares.join(''), {
    x: 60,
    y: 60 + side,
    scale: side / size,
    color: { type: 'Grayscale', gray: 0 } as never,
  });
}

interface PdfParts {
  pages?: string[];
  picture?: Uint8Array;
  attachments?: Record<string, string | Uint8Array>;
  edit?(page: PDFPage): void;
}

export async function pdf({ pages = ['Diploma'], picture, attachments = {}, edit }: PdfParts) {
  const document = await PDFDocument.create();
  const font = await document.embedFont(StandardFonts.Helvetica);
  for (const text of pages) document.addPage().drawText(text, { font, size: 7, lineHeight: 9, x: 30, y: 800 });
  const page = document.getPages().at(-1)!;
  if (picture) page.drawImage(await document.embedPng(picture), { x: 60, y: 60, width: 170, height: 170 });
  for (const [name, content] of Object.entries(attachments)) await document.attach(Buffer.from(content), name);
  edit?.(page);
  return Buffer.from(await document.save());
}

interface MailParts {
  text?: string;
  html?: string;
  attachments?: Record<string, string | Uint8Array>;
  forwarded?: string;
}

function quotedPrintable(text: string) {
  const escaped = text.replace(/[^\n -<>-~]/gu, (letter) =>
    Buffer.from(letter).toString('hex').toUpperCase().replace(/../g, '=$&'),
  );
  return escaped.replace(/.+/g, (line) => line.match(/(?:=..|[^=]){1,73}/g)!.join('=\n'));
}

export function mail({
  text = 'Hello,\n\nis this real?\n\nThanks\nThe front desk',
  html,
  attachments = {},
  forwarded,
}: MailParts) {
  const boundary = `part-${forwarded?.length ?? 0}`;
  const written = (type: string, body: string) =>
    `Content-Type: text/${type}; charset=utf-8\nContent-Transfer-Encoding: quoted-printable\n\n${quotedPrintable(body)}`;
  const bodies = [...(text ? [written('plain', text)] : []), ...(html ? [written('html', html)] : [])];
  const parts = [
    `Content-Type: multipart/alternative; boundary=a${boundary}\n\n${bodies.map((body) => `--a${boundary}\n${body}\n`).join('')}--a${boundary}--`,
    ...Object.entries(attachments).map(
      ([name, content]) =>
        `Content-Type: application/octet-stream\nContent-Disposition: attachment; filename="${name}"\nContent-Transfer-Encoding: base64\n\n${wrap(base64(content))}`,
    ),
    ...(forwarded ? [`Content-Type: message/rfc822\n\n${forwarded}`] : []),
  ];
  const head = `From: jobs@employer.example\nSubject: A question\nMIME-Version: 1.0\nContent-Type: multipart/mixed; boundary=${boundary}`;
  return `${head}\n\n${parts.map((part) => `--${boundary}\n${part}\n`).join('')}--${boundary}--\n`.replace(
    /\r?\n/g,
    '\r\n',
  );
}

export interface Exchange {
  url: string;
  form?: Record<string, string>;
  bearer?: string;
  location?: string;
  answer?: string;
}

export function har(...exchanges: Exchange[]) {
  const entries = exchanges.map(({ url, form, bearer, location, answer = '' }) => ({
    request: {
      method: form ? 'POST' : 'GET',
      url,
      headers: bearer ? [{ name: 'Authorization', value: `Bearer ${bearer}` }] : [],
      postData: form && { mimeType: 'application/x-www-form-urlencoded', text: String(new URLSearchParams(form)) },
    },
    response: {
      status: location ? 302 : 200,
      headers: location ? [{ name: 'Location', value: location }] : [],
      content: { mimeType: 'application/json', text: answer },
    },
  }));
  return JSON.stringify({ log: { version: '1.2', entries } }, null, 2);
}

export const RESPONSE_URI = 'https://employer.example/response';

/** The verifier sends the browser on to a wallet. */
export function walletRequest(client_id: string, nonce: string, state?: string): Exchange {
  const fields = { client_id, nonce, response_type: 'vp_token', response_uri: RESPONSE_URI, ...(state && { state }) };
  return { url: 'https://employer.example/login', location: `openid4vp://?${new URLSearchParams(fields)}` };
}
