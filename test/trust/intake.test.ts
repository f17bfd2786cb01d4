import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseDid } from '@trust/did/parse';
import { readTokens, streamTokens } from '@trust/intake/read-tokens';
import { encodeJsonPart } from '@trust/jws/sign';
import { LIMITS } from '@trust/limits';
import { didKeySigner, partsOf, resigned } from '../support/signers';
import { educationChain, outcome } from '../support/trust-chain';

const chain = await educationChain();
const vp = await chain.present([chain.diploma]);
const vc = chain.diploma;
const rsa = await chain.present([], {}, didKeySigner('RS256'));
const disclosure = encodeJsonPart(['salt', 'name', 'x'.repeat(120)]);
const sdJwt = `${vc}~${disclosure}~`;
const bound =
  sdJwt + (await resigned(chain.student, vc, (_, header) => Object.assign(header, { typ: 'kb+jwt', kid: undefined })));
const linkedData = {
  '@context': ['https://www.w3.org/2018/credentials/v1'],
  name: 'A {"quoted"} \\ \u200b name',
  proof: {},
};

const wrap = (text: string, width = 76, prefix = '', end = '\n') =>
  text
    .match(new RegExp(`.{1,${width}}`, 'g'))!
    .map((line) => prefix + line)
    .join(end);
const tokensOf = (input: string | Uint8Array) => readTokens(input).map(({ token }) => token);

const DRESSINGS: [string, (token: string) => string | Uint8Array][] = [
  ['space around it', (token) => `\n\n \t${token} \n\n`],
  ['quotes', (token) => `"${token}"`],
  ['single quotes and a comma', (token) => `'${token}',`],
  ['curly quotes', (token) => `“${token}”`],
  ['backticks', (token) => `\`${token}\``],
  ['angle brackets', (token) => `<${token}>`],
  ['a code fence', (token) => `\`\`\`jwt\n${token}\n\`\`\``],
  ['a fence on one line', (token) => `\`\`\`${token}\`\`\``],
  ['Bearer', (token) => `Bearer ${token}`],
  ['a header', (token) => `Authorization: bearer ${token}`],
  ['a header broken after its name', (token) => `Authorization: Bearer\n ${token}`],
  ['a header and wrapping', (token) => wrap(`X-Token: ${token}`)],
  ['a curl command', (token) => `curl -H 'Authorization: Bearer ${token}' https://example.org`],
  ['a line of JSON', (token) => `  "vp_token": "${token}",`],
  ['a line of a log', (token) => `2030-01-01 12:00:00 INFO received ${token} from wallet`],
  ['invisible characters', (token) => `\u200b${token.slice(0, 50)}\u00ad\u2060${token.slice(50)}\u200e\u00a0`],
  ['a BOM and CRLF', (token) => Buffer.from(`\ufeff${token}\r\n`)],
  ['UTF-16', (token) => Buffer.from(`\ufeff${token}\r\n`, 'utf16le')],
  ['UTF-16 big-endian', (token) => Buffer.from(`\ufeff${token}`, 'utf16le').swap16()],
  ['UTF-16 without a mark', (token) => Buffer.from(token, 'utf16le').swap16()],
  ['wrapping', (token) => wrap(token)],
  ['wrapping with CR', (token) => wrap(token, 64, '', '\r')],
  ['wrapping in a reply', (token) => wrap(token, 70, '> > ', ' \r\n')],
  ['wrapping in quotes', (token) => wrap(`"${token}"`)],
  ['wrapping with blank lines', (token) => wrap(token, 76, '', '\n\n')],
  ['wrapping turned to spaces', (token) => wrap(token, 76, '', ' ')],
  ['quoted-printable', (token) => wrap(token, 75, '', '=\r\n')],
  ['JSON', (token) => JSON.stringify({ vp_token: token, id_token: rsa, state: 'x' })],
  ['indented JSON with a BOM', (token) => `\ufeff${JSON.stringify({ data: { tokens: [token] } }, null, 2)}`],
  ['an array', (token) => JSON.stringify([token])],
  ['JSON in a fence', (token) => `\`\`\`json\n${JSON.stringify({ credential: token }, null, 2)}\n\`\`\``],
  ['wrapped JSON in a reply', (token) => wrap(JSON.stringify({ vp_token: token }), 72, '> ')],
  ['JSON in quotes', (token) => `'${JSON.stringify({ vp_token: token })}'`],
  ['a DCQL response', (token) => JSON.stringify({ vp_token: { diploma: [token] } })],
  ['a bare DCQL map', (token) => JSON.stringify({ diploma: token })],
  ['base64url once more', (token) => Buffer.from(token).toString('base64url')],
  [
    'a form body',
    (token) => String(new URLSearchParams({ state: 'a b', vp_token: token, presentation_submission: '{"id":"1"}' })),
  ],
  ['a form body with DCQL', (token) => String(new URLSearchParams({ vp_token: JSON.stringify({ diploma: [token] }) }))],
  ['a wrapped form body', (token) => wrap(`vp_token=${token}&state=${'s'.repeat(100)}`)],
  ['a URL', (token) => `https://verifier.example/cb?state=1&vp_token=${token}`],
  ['a fragment', (token) => `<openid4vp://cb?x=1#vp_token=${token}&state=1>`],
  ['a wrapped URL', (token) => wrap(`https://verifier.example/cb?vp_token=${token}&state=1`, 72, '> ')],
];

describe.each([
  ['a presentation', vp],
  ['an SD-JWT', sdJwt],
  ['an SD-JWT with key binding', bound],
])('%s', (_what, token) => {
  it.each(DRESSINGS)('comes clean out of %s', (_how, dress) => {
    expect(tokensOf(dress(token))).toEqual([token]);
  });
});

it('finds each token of a file, at any wrapping width, with the line that it begins on', () => {
  const tokens = [vp, sdJwt, vc, rsa, bound, sdJwt, vp];
  for (let width = 20; width < 130; width++) {
    const blocks = tokens.map((token) => wrap(token, width));
    const lines = blocks.map(
      (_, index) => 1 + blocks.slice(0, index).reduce((sum, block) => sum + block.split('\n').length, 0),
    );
    expect(readTokens(blocks.join('\n')), `width ${width}`).toEqual(
      tokens.map((token, index) => ({ token, line: lines[index] })),
    );
  }
});

it('lets no bad line spoil or hide its neighbours', () => {
  const lines = [
    vp,
    'garbage',
    'foo',
    vc,
    'not a token at all',
    vp.slice(0, 900),
    vc,
    `{"vp_token":"${vp.slice(0, 900)}`,
    vp,
    '{oops',
    vc,
    rsa,
    'thanks',
  ];
  expect(tokensOf(lines.join('\n'))).toEqual(lines);
  expect(tokensOf(JSON.stringify([vc, 'garbage', vp]))).toEqual([vc, 'garbage', vp]);
});

it('reads JSON Lines, form lines and a column of a spreadsheet', () => {
  for (const line of [
    (token: string) => JSON.stringify({ vp_token: token }),
    (token: string) => `vp_token=${token}`,
    (token: string) => `7;"${token}";x`,
  ]) {
    expect(tokensOf([vp, vc, rsa].map(line).join('\r\n'))).toEqual([vp, vc, rsa]);
  }
});

it('leaves a JSON-LD document exactly as it is', () => {
  for (const text of [
    JSON.stringify(linkedData, null, 2),
    JSON.stringify({ vp_token: linkedData }),
    encodeJsonPart(linkedData),
  ]) {
    expect(tokensOf(text).map((token) => JSON.parse(token))).toEqual([linkedData]);
  }
});

it('gives nothing for blank input', () => {
  expect([tokensOf(''), tokensOf(' \r\n\ufeff\n```\n```'), tokensOf(new Uint8Array())]).toEqual([[], [], []]);
});

it.each<[string, string]>([
  ['cut off in its header', vc.slice(0, 40)],
  ['cut off in its payload', vc.slice(0, 400)],
  ['cut off after its payload', vc.slice(0, vc.lastIndexOf('.'))],
  ['it is cut off', vc.slice(0, -10)],
  ['cut off at its start', vc.slice(400)],
  ['cut off at its start', vc.slice(vc.indexOf('.') + 1)],
  ['header is not', vc.slice(10)],
  ['shortened with', 'eyJhb...'],
  ['shortened with', `${vc.slice(0, 300)}…`],
  ['payload is not base64url', `${vc.slice(0, 400)}!${vc.slice(400)}`],
  ['payload is not complete JSON', vc.slice(0, 400) + vc.slice(477)],
  ['This is not a token', 'hello there'],
  ['JSON is cut off', `{"vp_token":"${vc}`],
  ['error message', '{"title":"Bad Request","status":400}'],
])('says of a broken paste: %s', async (message, text) => {
  const reports = await Promise.all(tokensOf(text).map((token) => chain.verify(token)));
  const code = message === 'it is cut off' ? 'SIGNATURE_MALFORMED' : 'TOKEN_MALFORMED';
  expect(reports).toMatchObject([{ verdict: 'invalid', code, summary: expect.stringContaining(message) }]);
});

it('names what it cannot read, without calling it forged', async () => {
  const jwe = `${encodeJsonPart({ alg: 'ECDH-ES', enc: 'A256GCM' })}..aXY.Y2lwaGVy.dGFn`;
  const cose = Buffer.of(0xd2, 0x84, 0x40, 0xa0, 0x40, 0x40).toString('base64url');
  expect(outcome(await chain.verify(tokensOf(jwe)[0]!))).toBe('undetermined: format DECRYPTION_KEY_MISSING?');
  expect(outcome(await chain.verify(tokensOf(cose)[0]!))).toBe('undetermined: format FORMAT_UNSUPPORTED?');
});

it.each<[string, () => string]>([
  ['a long token', () => `${vc.slice(0, 400)}${'A'.repeat(3 * LIMITS.tokenLength)}.x`],
  ['a long wrapped token', () => wrap(`${vc.slice(0, 400)}${'A'.repeat(3 * LIMITS.tokenLength)}`)],
  [
    'a deep payload',
    () =>
      `${vc.split('.')[0]}.${Buffer.from(`{"vc":${'['.repeat(100_000)}${']'.repeat(100_000)}}`).toString('base64url')}.x`,
  ],
  ['a deep document', () => `{"@context":${'['.repeat(100_000)}${']'.repeat(100_000)}}`],
  ['many disclosures', () => `${vc}${'~WyJhIl0'.repeat(LIMITS.disclosures + 1)}~`],
])('refuses %s', async (_what, make) => {
  const reports = await Promise.all(tokensOf(make()).map((token) => chain.verify(token)));
  expect(reports.map(outcome)).toEqual(['invalid: format LIMIT_EXCEEDED']);
});

it.each([
  'a',
  ' ',
  '"',
  '.',
  '~',
  '=',
  '?',
  '> ',
  'a=',
  'ey.',
  '\\',
  '[',
  'eyJ\n',
  'eyJ.\n',
  'a.a~\n',
  '/',
  'a ',
  '\u200b',
])('gets through 100,000 of %j', (unit) => {
  for (const start of ['', 'eyJ', '{"', `${vc}\n`]) {
    expect(tokensOf(`${start}${unit.repeat(100_000)}!`).length).toBeGreaterThan(0);
  }
});

it('streams to the same tokens however the bytes are cut up', async () => {
  const text = [vp, wrap(vc), 'géné', JSON.stringify(linkedData, null, 1), bound].join('\n').replaceAll('\n', '\r\n');
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom<BufferEncoding>('utf8', 'utf16le'),
      fc.integer({ min: 1, max: 3000 }),
      async (encoding, size) => {
        const bytes = Buffer.from(`\ufeff${text}`, encoding);
        const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
          bytes.subarray(index * size, (index + 1) * size),
        );
        const found = [];
        for await (const some of streamTokens(chunks)) found.push(...some);
        expect(found).toEqual(readTokens(text));
      },
    ),
  );
});

describe('nothing crashes', () => {
  async function judge(token: string) {
    const report = await chain.verify(token);
    expect(JSON.stringify(report)).not.toContain('CHECK_FAILED_TO_RUN');
    return report;
  }

  it('and no change to a token leaves it valid', async () => {
    const change = fc.tuple(fc.nat(vp.length - 1), fc.nat(3), fc.string({ unit: 'binary', maxLength: 3 }));
    await fc.assert(
      fc.asyncProperty(change, async ([at, cut, text]) => {
        for (const token of tokensOf(vp.slice(0, at) + text + vp.slice(at + cut))) {
          if (token !== vp) expect((await judge(token)).verdict).not.toBe('valid');
        }
      }),
    );
  });

  it('whatever a well-signed field holds', async () => {
    const list = await chain.university.publishList();
    const full = await chain.university.issue(chain.student.did, { status: list.entry(1) });
    const pathsIn = (value: any, path: string[]): string[][] =>
      typeof value === 'object'
        ? Object.keys(value).flatMap((name) => [[...path, name], ...pathsIn(value[name], [...path, name])])
        : [];
    const odd = fc.oneof(
      fc.jsonValue({ maxDepth: 2 }),
      fc.constantFrom<unknown>({ toString: 1 }, [{ toString: 1 }], '__proto__', 1e308, '\ud800'),
    );
    const accreditation = chain.university.accreditation;
    for (const [signer, token] of [
      [chain.university.signer, full],
      [chain.student, vp],
      [chain.ministry.signer, accreditation],
    ] as const) {
      const paths = [
        ...pathsIn(partsOf(token), []).filter((path) => path.length > 1),
        ['payload', 'cnf'],
        ['payload', 'status'],
        ['header', 'crit'],
      ];
      await fc.assert(
        fc.asyncProperty(fc.constantFrom(...paths), odd, async (path, value) => {
          await judge(
            await resigned(
              signer,
              token,
              (payload, header) =>
                (path.slice(0, -1).reduce((at: any, name) => at[name], { payload, header })[path.at(-1)!] = value),
            ),
          );
        }),
        { numRuns: 3 * fc.readConfigureGlobal().numRuns! },
      );
    }
  });

  it('on any DID', async () => {
    const start = fc.constantFrom(
      'did:key:z',
      'did:key:z2dm',
      'did:key:z6Mk',
      'did:key:zDna',
      'did:ebsi:z',
      'did:jwk:ey',
      'did:web:',
      'did:elsi:',
      'https://',
      '',
    );
    await fc.assert(
      fc.asyncProperty(
        start,
        fc.oneof(fc.string(), fc.stringMatching(/^[1-9A-HJ-NP-Za-km-z]{20,46}$/)),
        async (prefix, rest) => {
          expect(parseDid(prefix + rest).kind).toBeTypeOf('string');
          const token = await resigned(
            chain.student,
            vp,
            (payload, header) => (header.kid = payload.iss = payload.sub = payload.vp.holder = prefix + rest),
          );
          expect((await judge(token)).verdict).not.toBe('valid');
        },
      ),
    );
  });
});
