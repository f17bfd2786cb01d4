import type { FastifyInstance, FastifyReply } from 'fastify';
import { encode } from 'uqr';
import { escapeHtml, revealInvisible } from '@shared/text';
import type { Login } from '../login/login';
import { Refusal } from '../login/refusal';
import styles from './login.css?raw';
import script from './login.js?raw';

const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'";

/** Past this, a code has so many modules that it needs more of the screen. */
const DENSE_MODULES = 70;

const shown = (text: string): string => escapeHtml(revealInvisible(text));

// Every page is two folders deep. Relative addresses work behind a proxy that adds a prefix.
function sendPage(reply: FastifyReply, title: string, main: string): FastifyReply {
  return reply
    .headers({
      'content-security-policy': POLICY,
      'cache-control': 'no-store',
      'referrer-policy': 'no-referrer',
      'x-content-type-options': 'nosniff',
    })
    .type('text/html; charset=utf-8').send(`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="../../static/login.css">
</head>
<body>
${main}
</body>
</html>
`);
}

function modulesOf(text: string): boolean[][] {
  try {
    return encode(text, { ecc: 'L', boostEcc: true, border: 4 }).data;
  } catch {
    throw new Refusal('qr_generation_error', 'The request is too long for a QR code. Use request_mode=byReference.');
  }
}

function qrCode(text: string): string {
  const rows = modulesOf(text);
  const runs = rows.flatMap((row, y) =>
    [...row.map(Number).join('').matchAll(/1+/g)].map(
      ({ 0: run, index }) => `M${index} ${y}h${run.length}v1h-${run.length}z`,
    ),
  );
  const size = rows.length;
  return `<svg id="code" class="${size > DENSE_MODULES ? 'dense' : ''}" viewBox="0 0 ${size} ${size}" role="img" aria-label="QR code for your wallet" shape-rendering="crispEdges"><path fill="#fff" d="M0 0h${size}v${size}H0z"/><path d="${runs.join('')}"/></svg>`;
}

export function sendLoginPage(
  reply: FastifyReply,
  { login, watchKey, now }: { login: Login; watchKey: string; now: number },
) {
  return sendPage(
    reply,
    'Log in with your wallet',
    `<main data-state="${escapeHtml(encodeURIComponent(login.state))}" data-key="${watchKey}" data-remaining="${login.expiresAt - now}" data-phase="waiting">
<h1>Log in with your wallet</h1>
<p class="service">to <bdi>${shown(login.service)}</bdi></p>
<div class="waiting">
${qrCode(login.walletUrl)}
<p>Scan the code with your wallet, and share the credential that it asks for.</p>
<a id="wallet" class="button" href="${escapeHtml(login.walletUrl)}">Open a wallet on this device</a>
<p id="countdown" class="quiet" role="timer"></p>
</div>
<p id="status" role="status"></p>
<button id="again" class="button" type="button">Show a new code</button>
<noscript><p>This page needs JavaScript to continue once your wallet has answered.</p></noscript>
</main>
<script type="module" src="../../static/login.js"></script>`,
  );
}

export function sendErrorPage(reply: FastifyReply, { summary, message }: { summary: string; message: string }) {
  return sendPage(
    reply,
    'The login cannot go on',
    `<main>
<h1>The login cannot go on</h1>
<p>Go back to the application and try again. If this recurs, tell whoever runs it:</p>
<p class="fault">${shown(message)}</p>
<p class="quiet"><code>${shown(summary)}</code></p>
</main>`,
  );
}

const ASSETS = { 'login.js': ['text/javascript', script], 'login.css': ['text/css', styles] } as const;

export function assetRoutes(app: FastifyInstance): void {
  for (const [name, [type, text]] of Object.entries(ASSETS)) {
    app.get(`/static/${name}`, (_request, reply) =>
      reply.header('cache-control', 'max-age=300').type(`${type}; charset=utf-8`).send(text),
    );
  }
}
