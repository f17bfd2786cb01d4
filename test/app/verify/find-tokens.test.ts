import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { PDFDocument } from 'pdf-lib';
import { afterAll, describe, expect, it } from 'vitest';
import { WorkerScanner } from '@app/verify/scan/scanner';
import { TrustdeskError } from '@shared/errors/index';
import { encodeCbor } from '@trust/formats/cbor';
import { cborIn } from '@trust/formats/cbor-text';
import { newTicket, tokensOfTicket, type Scanner } from '@trust/intake/ticket';
import { sourceOf, type TicketToken } from '@trust/intake/ticket-token';
import { encodeJsonPart } from '@trust/jws/sign';
import { TICKET_LIMITS } from '@trust/limits';
import { refusal } from '../../support/refusal';
import {
  base64,
  drawQr,
  har,
  mail,
  pdf,
  png,
  qrPicture,
  RESPONSE_URI,
  walletRequest,
  wrap,
} from '../../support/tickets';

/** Nothing is verified here, so the tokens are made of bytes that follow from the seed. */
const noise = (length: number, salt = '') =>
  createHash('shake256', { outputLength: length })
    .update(`${fc.readConfigureGlobal().seed} ${length} ${salt}`)
    .digest();
const jwt = (typ: string, claims: object) =>
  `${encodeJsonPart({ alg: 'ES256', kid: noise(90).toString('hex'), typ })}.${encodeJsonPart(claims)}.${noise(64, JSON.stringify(claims)).toString('base64url')}`;
const vc = jwt('JWT', { vc: { type: ['Diploma'], photo: noise(600).toString('base64') } });
const vp = jwt('JWT', { vp: { verifiableCredential: [vc] } });
const sdJwt = `${vc}~${encodeJsonPart(['salt', 'name', 'x'.repeat(120)])}~`;
const bound = sdJwt + jwt('kb+jwt', { nonce: 'n' });
const encrypted = [
  encodeJsonPart({ alg: 'ECDH-ES', enc: 'A256GCM' }),
  '',
  ...[12, 900, 16].map((length) => noise(length).toString('base64url')),
].join('.');
const mdoc = Buffer.from(
  encodeCbor(
    new Map<string, unknown>([
      ['version', '1.0'],
      ['documents', [noise(1500)]],
    ]),
  ),
);
const cose = Buffer.concat([Buffer.from('d28443a10126a0590400', 'hex'), noise(1024), Buffer.of(0x58, 64), noise(64)]);
const linkedData = JSON.stringify({
  '@context': ['https://www.w3.org/2018/credentials/v1'],
  type: ['VerifiableCredential'],
});
const plainJwt = (claims: object) => `${encodeJsonPart({ alg: 'HS256' })}.${encodeJsonPart(claims)}.${'A'.repeat(43)}`;
const accessToken = plainJwt({ sub: 'someone', scope: 'openid' });

const shared = new WorkerScanner(600);
afterAll(() => shared.close());

async function read(content: string | Uint8Array, { scanner = shared as Scanner, size = Infinity } = {}) {
  const bytes = Buffer.from(content);
  const chunks =
    size > bytes.length
      ? [bytes]
      : Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) => bytes.subarray(at * size, (at + 1) * size));
  const ticket = newTicket('t', 't');
  const found: TicketToken[] = [];
  let error: TrustdeskError | undefined;
  try {
    for await (const some of tokensOfTicket(ticket, { chunks }, scanner)) found.push(...some);
  } catch (thrown) {
    if (!(thrown instanceof TrustdeskError)) throw thrown;
    error = thrown;
  }
  return {
    tokens: found.map(({ token }) => cborIn(token)?.toString('hex') ?? token),
    sources: found.map((one) => sourceOf('t', one)),
    requests: found.map(({ request }) => request),
    ignored: ticket.ignored.lineFor('t'),
    problems: ticket.problems.map(({ message }) => message),
    error,
  };
}

const WRITTEN: [what: string, text: string, token: string][] = [
  ...Object.entries({ vp, sdJwt, bound, encrypted }).map(([what, token]): [string, string, string] => [
    what,
    token,
    token,
  ]),
  ...Object.entries({ mdoc, cose }).flatMap(([what, bytes]) =>
    (['hex', 'base64', 'base64url'] as const).map((as): [string, string, string] => [
      `${what} in ${as}`,
      bytes.toString(as),
      bytes.toString('hex'),
    ]),
  ),
  ['a token in base64', base64(sdJwt), sdJwt],
  ['a token in hex', Buffer.from(vp).toString('hex'), vp],
  ['JSON in base64', base64(JSON.stringify({ vp_token: vp, note: '???>>>~' })), vp],
];

describe('prose', () => {
  it.each(WRITTEN)('gives %s and nothing else, however it is quoted and wrapped', async (_what, text, token) => {
    const layout = fc.record({
      greeting: fc.constantFrom(
        '',
        'Hello,\n\n',
        '[EXTERNAL] Dear all,\nsee https://example.org/a?b=c\n',
        'Hyvää päivää\n',
      ),
      around: fc.constantFrom(
        ['', ''],
        ['', '.'],
        ['They sent ', '.'],
        ['I got "', '". Is it real?'],
        ['[10:32] (', ').'],
        ['Token: ', ' and nothing more'],
        ['“', '”?'],
      ),
      width: fc.oneof(fc.constant(100_000), fc.integer({ min: 60, max: 120 })),
      prefix: fc.constantFrom('', '> ', '>> '),
      closing: fc.constantFrom('', '\n\nThanks', '\nRegards\nWendy\n--\n+358 40 1234567', '\n\nWe hope that helps.\n'),
      end: fc.constantFrom('\n', '\r\n'),
    });
    await fc.assert(
      fc.asyncProperty(layout, async ({ greeting, around, width, prefix, closing, end }) => {
        const message = greeting + wrap(around[0] + text + around[1], width, prefix) + closing;
        expect((await read(message.replaceAll('\n', end))).tokens).toEqual([token]);
      }),
    );
  });

  it('says where the token was, and what was ignored', async () => {
    expect(await read(`Hello,\n\n${vp}\n\nMy session is ${accessToken}.\nThanks\n\n> ${vp}`)).toMatchObject({
      sources: ['t:3'],
      ignored:
        'Ignored in t: 2 lines of other text (line 1, line 6); 1 token that is no credential, such as an access token; 1 further copy of a token.',
    });
  });

  it.each([
    [
      'JSON-LD in a sentence',
      `Hello,\nI got ${JSON.stringify(JSON.parse(linkedData), null, 1)}. Is it real?`,
      [linkedData],
    ],
    [
      'a link in a sentence',
      `It went to https://v.example/cb?${new URLSearchParams({ vp_token: JSON.stringify({ a: [vp] }) })}. Why?`,
      [vp],
    ],
    ['a token that a reply quotes', `Hello, here it is ${vp}\nRegards\nWendy\n> ${vp}`, [vp]],
    ['two tokens', `Hello,\n${vp}\nand\n${vc}\nThanks`, [vp, vc]],
    ['a token that is cut off', `Hello,\n\n${wrap(vp.slice(0, 700))}\n\nThanks`, [vp.slice(0, 700)]],
    ['a token without its start', `Hello,\n\n${vp.slice(900)}\n\nThanks`, [vp.slice(900)]],
    ['bytes as a debugger prints them', wrap(mdoc.toString('hex').replace(/../g, '$& '), 48), [mdoc.toString('hex')]],
    ['a picture in base64', `See:\n${wrap(base64(qrPicture(vc)))}\n\nThanks`, [vc]],
  ])('finds %s', async (_what, text, tokens) => {
    expect((await read(text)).tokens).toEqual(tokens);
  });
});

describe.each([
  ['a JWT', vp, vp],
  ['an SD-JWT', bound, bound],
  ['an mdoc', mdoc.toString('base64url'), mdoc.toString('hex')],
])('%s is found whole', (_format, token, found) => {
  const posted = (postData: object) =>
    JSON.stringify({ log: { entries: [{ request: { url: RESPONSE_URI, postData } }] } });
  const link = `${RESPONSE_URI}?vp_token=${token}`;
  const params = [
    { name: 'vp_token', value: token },
    { name: 'presentation_submission', value: '{"id": "a"}' },
  ];
  it.each([
    ['quoted with bars', `You wrote:\n${wrap(token, 70, '| ')}\n| Thanks`],
    ['quoted with initials', `You wrote:\n${wrap(token, 70, ' AB> ')}\n AB> Thanks`],
    ['above a short greeting', `Hello\n${wrap(token, 76)}\nBye`],
    ['in quoted-printable after an escaped word', `Gr=C3=BC=C3=9Fe\n\n${wrap(token, 75, '', '=\n')}\n\nDanke`],
    ['in rich text', `{\\rtf1\\ansi Hello\\par\n${token}\\par\n}`],
    ["in a mail filter's link", `See https://filter.example/?url=${encodeURIComponent(link)}&data=05 please.`],
    ["in a trace's parameters, beside one with spaces", posted({ params })],
    ["in a trace's multipart form", posted({ text: `--b\r\nContent-Disposition: form-data\r\n\r\n${token}\r\n--b--` })],
  ])('%s', async (_how, text) => {
    expect((await read(text)).tokens).toEqual([found]);
  });
});

it("takes the verifier's request from inside a larger answer, plain or signed", async () => {
  const request = { client_id: 'me', nonce: 'n', response_type: 'vp_token', response_uri: RESPONSE_URI };
  for (const answer of [{ session: { authorizationRequest: request } }, { id: 1, request: jwt('JWT', request) }]) {
    const text = har(
      { url: 'https://employer.example/start', answer: JSON.stringify(answer) },
      { url: RESPONSE_URI, form: { vp_token: vp } },
    );
    expect(await read(text)).toMatchObject({ tokens: [vp], requests: [{ audience: 'me', nonce: 'n' }] });
  }
});

it('ends a scan when it is cancelled, and blames no file', async () => {
  const controller = new AbortController();
  const scanning = new WorkerScanner(600, controller.signal).picture(qrPicture(vc), 't');
  setImmediate(() => controller.abort());
  await expect(scanning).rejects.toMatchObject({ name: 'AbortError' });
});

describe('a list', () => {
  it('reports each damaged line, and every repeat', async () => {
    const lines = [
      vp.slice(0, 1500),
      vp,
      'garbage',
      vc,
      vp.slice(0, 1500),
      vp.slice(1701),
      vp.slice(0, 1200),
      'null',
      vc,
      vc,
      'not a token',
      vp,
      '#N/A',
    ];
    expect(await read(lines.join('\n'))).toMatchObject({ tokens: lines, ignored: undefined });
  });

  it.each([
    'Thanks, and here is the second one',
    'I get an error with this one',
    'and',
    'Thanks\nThe front desk',
    '-'.repeat(40),
    'Und hier Nr. 2',
    'もう一つです',
    '2.',
    'Sent from my iPhone 15',
    'Tel. +49 30 1234',
  ])('takes %j for a remark, between tokens and after them', async (remark) => {
    for (const text of [`${vp}\n${remark}\n${vc}`, `${vp}\n${vc}\n${remark}`])
      expect(await read(text)).toMatchObject({ tokens: [vp, vc], ignored: expect.stringContaining('text') });
  });

  it.each(['None', 'Internal Server Error', 'Error: no such user', 'Xb3k_9f', '{"error": "not found, try later"}'])(
    'takes %j for a damaged line',
    async (line) => {
      expect((await read(`${vp}\n${line}\n${vc}`)).tokens).toEqual([vp, line, vc]);
    },
  );

  it('reports even a sentence in the midst of a long one', async () => {
    const lines = [...Array(10).fill(vc), 'The wallet did not answer.', vc];
    expect((await read(lines.join('\n'))).tokens).toEqual(lines);
  });

  it('gives a verdict for every row, whichever are cut', async () => {
    const row = fc.oneof(
      fc.constantFrom(vp, vc, bound),
      fc.integer({ min: 1001, max: vp.length - 1 }).map((end) => vp.slice(0, end)),
    );
    await fc.assert(
      fc.asyncProperty(
        fc.array(row, { minLength: 1, maxLength: 14 }),
        fc.integer({ min: 50, max: 9000 }),
        async (rows, size) => {
          expect((await read(`token\n${rows.join('\n')}\nThanks`, { size })).tokens).toEqual(rows);
        },
      ),
    );
  });
});

describe('with no token', () => {
  const offer = {
    credential_issuer: 'https://uni.example',
    credentials: ['Diploma'],
    grants: { code: { 'pre-authorized_code': accessToken } },
  };
  const link = 'openid4vp://?client_id=x509_san_dns%3Aemployer.example&request_uri=https%3A%2F%2Femployer.example%2F1';
  const request = plainJwt({ client_id: 'employer.example', response_type: 'vp_token', nonce: 'n' });

  it.each<[string, string | Uint8Array, RegExp]>([
    ['words', 'Hello,\nmy diploma does not work.\neyes only', /3 lines of other text/],
    ['an error message', '{"error":"invalid_request"}', /other text/],
    ['a request link', link, /a verifier's request from "x509_san_dns:employer.example"/],
    ['a request link in a mail', mail({ text: `Is ${link}.\nThanks` }), /a verifier's request/],
    ['a request link in a picture', qrPicture(link), /a verifier's request/],
    ['a signed request', request, /a verifier's request from "employer.example"/],
    ['a link with a signed request', `openid4vp://?client_id=a&request=${request}`, /a verifier's request/],
    ['an offer', JSON.stringify(offer), /a credential offer from "uni.example"/],
    [
      'an offer link',
      `openid-credential-offer://?credential_offer=${encodeURIComponent(JSON.stringify(offer))}`,
      /a credential offer from "uni.example"/,
    ],
    [
      'an offer by address',
      'Open haip://?credential_offer_uri=https%3A%2F%2Funi.example%2Fsecret now',
      /offer from "uni.example"/,
    ],
    ['a photograph', png(90, 90, (x, y) => x + y), /picture without a readable QR code/],
    ['an archive', Buffer.concat([Buffer.from('PK\x03\x04'), noise(900)]), /a kind that Trustdesk does not read/],
    [
      'a trace',
      har(walletRequest('me', 'n'), { url: 'https://a.example', bearer: accessToken }),
      /a verifier's request.*2 requests without/,
    ],
  ])('says what %s is', async (_what, content, message) => {
    const { tokens, error } = await read(content);
    expect([tokens, error?.code, error?.message]).toEqual([[], 'NO_TOKEN', expect.stringMatching(message)]);
    expect(error?.message).not.toMatch(/eyJ|secret/);
  });
});

describe('a mail', () => {
  const html = `<h1>Hi</h1><table><tr><td>Token</td><td><b>${wrap(vp, 50, '', '<wbr>').replace('.', '&#46;')}</b></td></tr></table><a href="https://news.example/stop?u=${accessToken}">Stop</a>`;

  it.each<[string, () => Promise<string> | string, string[], string[]]>([
    ['text', () => mail({ text: `Päivää,\n\nthey sent ${vp}.\n\nThanks` }), [vp], ['t > body:3']],
    ['HTML', () => mail({ text: '', html }), [vp], ['t > HTML body']],
    ['both', () => mail({ text: vp, html }), [vp], ['t > body:1']],
    [
      'attachments',
      () => mail({ attachments: { 'a.jwt': vp, 'b.cbor': mdoc, 'c.png': qrPicture(vc) } }),
      [vp, mdoc.toString('hex'), vc],
      ['t > a.jwt:1', 't > b.cbor:1', 't > c.png > QR code'],
    ],
    [
      'the start of its attachment',
      () => mail({ text: `It begins ${vp.slice(0, 40)}...`, attachments: { a: vp } }),
      [vp],
      ['t > a:1'],
    ],
    [
      'a forwarded mail',
      async () => mail({ forwarded: mail({ attachments: { 'd.pdf': await pdf({ attachments: { 'd.jwt': vc } }) } }) }),
      [vc],
      ['t > attachment 1 > d.pdf > d.jwt:1'],
    ],
  ])('is searched in %s', async (_what, make, tokens, sources) => {
    expect(await read(await make())).toMatchObject({ tokens, sources, problems: [] });
  });

  it('is read however it was saved, and in whatever pieces it comes', async () => {
    const text = mail({ attachments: { 'a.jwt': vp } });
    for (const saved of [
      `\ufeff${text}`,
      `\n${text}`,
      Buffer.from(`\ufeff${text}`, 'utf16le'),
      text.replaceAll('\n', ''),
      `\`\`\`\n${text}\`\`\``,
    ]) {
      expect((await read(saved, { size: 7 })).tokens).toEqual([vp]);
    }
  });

  it('names what it could not read, beside what it could', async () => {
    const attachments = {
      'a.pdf': '%PDF-1.7 and no more',
      'b.zip': 'PK\x03\x04',
      'c.png': qrPicture(vc).subarray(0, 300),
      'd.jwt': vp,
    };
    expect(await read(mail({ attachments }))).toMatchObject({
      tokens: [vp],
      ignored: expect.stringContaining('does not read (b.zip)'),
      problems: [
        expect.stringContaining('t > a.pdf cannot be read'),
        expect.stringContaining('t > c.png cannot be read'),
      ],
    });
  });
});

describe('a trace', () => {
  const answer = (state?: string, vp_token = vp) => ({
    url: RESPONSE_URI,
    form: { vp_token, ...(state && { state }) },
  });
  const signed = {
    url: 'https://employer.example/request/1',
    answer: plainJwt({ client_id: 'me', nonce: 'signed', response_type: 'vp_token', response_uri: RESPONSE_URI }),
  };
  const [first, second] = [walletRequest('me', 'first', 's1'), walletRequest('me', 'second', 's2')];

  it.each<[string, Parameters<typeof har>, (string | undefined)[]]>([
    ['the request with its state', [first, second, answer('s1')], ['first']],
    ['a signed request, by its address', [signed, { url: RESPONSE_URI, form: { response: encrypted } }], ['signed']],
    ['each request that a replayed token answers', [first, answer('s1'), second, answer('s2')], ['first', 'second']],
    ['the request that is still open', [first, answer(), second, answer(undefined, bound)], ['first', 'second']],
    ['neither of two that may be meant', [first, second, answer()], [undefined]],
    ['no request with another state', [first, answer('s9')], [undefined]],
    [
      'no request for a credential that was issued',
      [first, { url: RESPONSE_URI, bearer: accessToken, answer: JSON.stringify({ credential: sdJwt }) }],
      [undefined],
    ],
  ])('takes %s', async (_what, exchanges, nonces) => {
    expect((await read(har(...exchanges))).requests.map((request) => request?.nonce)).toEqual(nonces);
  });

  it('leaves out access tokens, DID documents and status lists', async () => {
    const others = [
      JSON.stringify({ id_token: accessToken }),
      '{"@context":"https://www.w3.org/ns/did/v1"}',
      plainJwt({ vc: { type: ['StatusList2021Credential'] } }),
    ];
    const text = har(
      ...others.map((answer) => ({ url: 'https://a.example', answer })),
      answer('s', JSON.stringify({ pid: [mdoc.toString('base64url')] })),
    );
    expect(await read(text)).toMatchObject({
      tokens: [mdoc.toString('hex')],
      sources: ['t > request 4 to employer.example'],
    });
    expect((await read(`Here it is:\n\`\`\`json\n${text}\n\`\`\``)).tokens).toEqual([mdoc.toString('hex')]);
    expect((await read(text.slice(0, -30))).error).toMatchObject(refusal('FILE_UNREADABLE', 'cut off'));
  });
});

describe('a PDF or a picture', () => {
  const lines = wrap(vp, 90).split('\n');
  const pages = [
    `Your token:\n${lines.slice(0, 9).join('\n')}\nPage 1 of 2`,
    `The University\n${lines.slice(9).join('\n')}.\nPage 2 of 2`,
  ];

  it.each<[string, () => Promise<Uint8Array> | Uint8Array, string, string]>([
    ['text that runs over two pages', () => pdf({ pages: ['Cover', ...pages] }), vp, 't > page 2'],
    [
      'text that is broken at its hyphens',
      () => pdf({ pages: [wrap(vp, 90).replaceAll('-', '-\n')] }),
      vp,
      't > page 1',
    ],
    ['a picture of a code', () => pdf({ picture: qrPicture(vc) }), vc, 't > page 1 > QR code'],
    ['a drawn code', () => pdf({ edit: (page) => drawQr(page, vc) }), vc, 't > page 1 > QR code'],
    ['a code in dark mode', () => qrPicture(vc, { isInverted: true }), vc, 't > QR code'],
    ['a code of bytes', () => qrPicture(cose), cose.toString('hex'), 't > QR code'],
  ])('gives %s', async (_what, make, token, source) => {
    expect(await read(await make())).toMatchObject({ tokens: [token], sources: [source] });
  });
});

describe('past a limit', () => {
  const nested = (depth: number): string => (depth === 0 ? mail({ text: vp }) : mail({ forwarded: nested(depth - 1) }));
  const manyFiles = (count: number) =>
    Object.fromEntries(Array.from({ length: count }, (_, index) => [`${index}.txt`, 'a']));

  it.each<[string, () => Promise<Uint8Array> | Uint8Array | string, RegExp]>([
    ['size', () => Buffer.concat([Buffer.from('%PDF-'), Buffer.alloc(TICKET_LIMITS.bytes)]), /larger than 64 MiB/],
    ['pages', () => pdf({ pages: Array(TICKET_LIMITS.pages + 1).fill('a') }), /more than 50 pages/],
    ['pixels', () => png(30_000, 30_000), /50 million pixels/],
    ['nesting', () => nested(TICKET_LIMITS.nesting + 1), /more than 5 files deep/],
    [
      'parts',
      () => mail({ attachments: manyFiles(150), forwarded: mail({ attachments: manyFiles(150) }) }),
      /200 parts/,
    ],
    ['HTML', () => `<html>${'<b>'.repeat(TICKET_LIMITS.htmlLength / 2)}`, /MiB of HTML/],
  ])('on %s, it is refused', async (_what, make, message) => {
    const { error } = await read(await make(), { size: 1 << 20 });
    expect([error?.code, error?.message]).toEqual(['LIMIT_EXCEEDED', expect.stringMatching(message)]);
  });

  it('on time, the thread is ended', async () => {
    const bytes = await (await PDFDocument.create()).save();
    expect((await read(bytes, { scanner: new WorkerScanner(0.001) })).error).toMatchObject(
      refusal('LIMIT_EXCEEDED', '0.001 seconds'),
    );
  });

  it('and not at it', async () => {
    expect((await read(nested(TICKET_LIMITS.nesting))).tokens).toEqual([vp]);
  });
});

it('gives tokens or one of its own errors, whatever is changed in a file', async () => {
  const files = [
    mail({ html: `<p>${vp}</p>`, attachments: { a: vc } }),
    har(walletRequest('me', 'n'), { url: RESPONSE_URI, form: { vp_token: vp } }),
    `Hi,\n${wrap(base64(mdoc))}\nBye`,
  ];
  const change = fc.tuple(fc.nat(), fc.nat(40), fc.uint8Array({ maxLength: 6 }));
  const check = (from: (string | Uint8Array)[]) =>
    fc.asyncProperty(fc.constantFrom(...from), change, async (file, [place, cut, put]) => {
      const bytes = Buffer.from(file);
      const at = place % bytes.length;
      const { tokens, error } = await read(Buffer.concat([bytes.subarray(0, at), put, bytes.subarray(at + cut)]));
      expect(tokens.length > 0).toBe(error === undefined);
      expect(tokens.join()).not.toMatch(/Hello|front desk|Subject/);
    });
  await fc.assert(check(files));
  await fc.assert(check([await pdf({ pages: [wrap(vp)] }), qrPicture(vc, { dots: 2 })]), {
    numRuns: Math.ceil(fc.readConfigureGlobal().numRuns! / 20),
  });
});
