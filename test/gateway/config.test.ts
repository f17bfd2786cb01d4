import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { settingKeys } from '@app/gateway/config/environment';
import { gatewayConfig } from '@app/gateway/config/load';
import { checkConfig } from '@gateway/check-config';
import type { ErrorCode } from '@shared/errors/index';
import { contextOf } from '../support/context';
import { newKeyPair } from '../support/key-pair';
import { refusal } from '../support/refusal';
import { Workspace } from '../support/workspace';
import { serviceOf, startGateway } from './support/gateway';
import { credentialOf, headerOf, newParty, presentationOf } from './support/tokens';

const workspace = new Workspace();
const [issuer, holder] = [newParty(), newParty()];
const presented = async (aud = 'shop') => presentationOf(holder, await credentialOf(issuer, {}), { aud });

/** In the manner of files that FIWARE's verifier runs on. */
const EXISTING = `server:
  port: 3000
  staticDir: "views/static"
logging:
  level: "debug"
  jsonLogging: "true"
verifier:
  did: did:key:placeholder
  tirAddress: https://tir.example
  policies:
    default:
      SignaturePolicy: {}
      ExpirationDateAfterPolicy:
ssiKit:
  auditorURL: http://auditor.example
configRepo:
  services:
    - id: shop
      defaultOidcScope: default
      oidcScopes:
        default:
          - type: CustomerCredential
            trustedParticipantsLists: [https://tir.example]
            trustedIssuersLists:
              - \${LIST|https://til.example}
`;

async function check(text: string | Buffer, env = {}) {
  writeFileSync(workspace.path('server.yaml'), text);
  const context = await contextOf(workspace, {
    offline: true,
    env: { ...workspace.env, CONFIG_FILE: workspace.path('server.yaml'), ...env },
  });
  return { config: await gatewayConfig(context), ...(await checkConfig(context)) };
}

describe('server.yaml', () => {
  it('is read as FIWARE reads it, and start-up says what to add', async () => {
    const { services, notices, config } = await check(EXISTING);
    expect(config).toMatchObject({ server: { port: 3000 }, logging: { level: 'DEBUG', jsonLogging: true } });
    expect(services[0]!.service.oidcScopes.default!.credentials).toMatchObject([
      {
        trustedParticipantsLists: [{ type: 'ebsi', url: 'https://tir.example' }],
        trustedIssuersLists: ['https://til.example'],
      },
    ]);
    for (const named of [
      'ssiKit',
      'Add redirectUris',
      'Set server.host',
      'clientIdentification.id and keyPath',
      'requireAudience',
      'staticDir',
    ]) {
      expect(notices.join('\n')).toContain(named);
    }
  });

  it('is the same as Windows saves it', async () => {
    const { config } = await check(EXISTING);
    const windows = `\ufeff${EXISTING.replaceAll('\n', '\r\n')}`;
    for (const saved of [windows, EXISTING.replaceAll('\n', '\r'), Buffer.from(windows, 'utf16le')])
      expect((await check(saved)).config).toEqual(config);
  });

  it('is the same inside a code fence, and follows merge keys', async () => {
    const { config } = await check(EXISTING);
    expect((await check(`\`\`\`yaml\n${EXISTING}\`\`\`\n`)).config).toEqual(config);
    const merged = await check('server: &slow { readTimeout: 9 }\nconfigServer: { <<: *slow, port: 1 }');
    expect(merged.config.configServer).toMatchObject({ readTimeout: 9, port: 1 });
  });

  it.each(['012345', '1e3', '1.10', '0x1F', '12345678901234567890', '1234'])(
    'keeps the password %s as it is written',
    async (password) => {
      const { config } = await check(`database: { type: postgres, name: ccs, password: ${password} }`);
      expect(config.target).toMatchObject({ password });
    },
  );

  it("needs no database for the empty block of FIWARE's Helm chart, and says where state is kept", async () => {
    const blank = 'database: { type: postgres, host: "", port: 5432, name: "", user: "", sslMode: disable }';
    const { config, notices } = await check(blank, { MICRONAUT_CONFIG_FILES: '/opt/application.yaml' });
    expect(config.target.engine).toBe('sqlite');
    expect(notices.join()).toMatch(/database.name is not set, so state is kept in .*application.yaml is not read/);
    const withList = await check(blank, { DATASOURCES_DEFAULT_URL: 'jdbc:mysql://db.example/til' });
    expect(withList.config.target).toMatchObject({ engine: 'mysql', name: 'til' });
    expect(withList.notices.join()).not.toContain('is ignored');
  });

  it('starts with each form of a proxy that it accepts', async () => {
    const trustProxy = ['loopback', '10.0.0.1', '10.0.0.0/8', '10.0.0.0/255.0.0.0', 'fd00::/64'];
    expect((await (await startGateway(workspace, { server: { trustProxy } })).get('/health')).status).toBe(200);
  });

  it('gives way to the environment', async () => {
    const env = {
      VCVERIFIER_SERVER_PORT: '4000',
      VCVERIFIER_VERIFIER_REFRESH_TOKEN_ENABLED: 'true',
      VCVERIFIER_VERIFIER_SUPPORTED_MODES: 'byValue, urlEncoded',
      VCVERIFIER_SERVER_PROT: '1',
      LIST: 'local',
    };
    const { config, notices, services } = await check(EXISTING, env);
    expect(config).toMatchObject({
      server: { port: 4000 },
      verifier: { refreshToken: { enabled: true }, supportedModes: ['byValue', 'urlEncoded'] },
    });
    expect(services[0]!.service.oidcScopes.default!.credentials[0]!.trustedIssuersLists).toEqual(['local']);
    expect(notices.join()).toContain('VCVERIFIER_SERVER_PROT');
  });

  it.each<[string, string, ErrorCode?]>([
    [EXISTING.replace('trustedIssuersLists', 'trustedIssuerLists'), 'did you mean trustedIssuersLists?'],
    [EXISTING.replace('tirAddress', 'sesionExpiry'), 'verifier.sesionExpiry is not known: did you mean sessionExpiry?'],
    [EXISTING.replace('SignaturePolicy', 'GaiaXComplianceIssuer'), 'GaiaXComplianceIssuer needs a registryAddress'],
    [EXISTING.replace('SignaturePolicy', 'GaiaXComplianceIsuer'), 'did you mean GaiaXComplianceIssuer?'],
    [EXISTING.replace('3000', 'eighty'), 'server.port'],
    [EXISTING.replace('defaultOidcScope: default', 'defaultOidcScope: other'), 'defaultOidcScope'],
    [`${EXISTING}              - "*"\n`, 'beside a list'],
    [EXISTING.replace('|https://til.example', ''), '${LIST}'],
    ['database:\n  password: "secret\n port: 1', 'YAML'],
    ['verifier:\n  generateKey: false', 'give a keyPath'],
    ['verifier:\n  generateKey: false\n  keyPath: server.yaml', 'unencrypted private key'],
    [
      'verifier:\n  clientIdentification:\n    keyPath: absent.pem',
      'absent.pem (verifier.clientIdentification.keyPath)',
      'FILE_UNREADABLE',
    ],
    ['elsi:\n  enabled: true', 'elsi.validationEndpoint.host'],
    ['m2m:\n  authEnabled: true', 'm2m.keyPath'],
    ['version: 2', 'newer'],
    ['server: { trustProxy: [proxy.example] }', 'server.trustProxy.0'],
    ['server: { trustProxy: [10.0.0.0/33] }', 'server.trustProxy.0'],
    ['database: { type: postgres, host: db.example }', 'database.name'],
    ['database: { type: postgres, password: secret }', 'database.name'],
    ['server: &loop { host: *loop }', 'nested', 'LIMIT_EXCEEDED'],
    ['server: {}\nserver: {}', 'line 2 is not valid YAML (duplicate key)'],
    [EXISTING.replace('        default:\n          -', '        a,b:\n          -'), 'without commas'],
  ])('is refused with its cause: %#', async (text, datum, code = 'GATEWAY_CONFIG_INVALID') => {
    const checking = check(text);
    await expect(checking).rejects.toMatchObject(refusal(code, datum));
    await expect(checking).rejects.toMatchObject({ message: expect.not.stringContaining('secret') });
  });

  it('has no key that the manual leaves out', () => {
    const manual = readFileSync('docs/reference/gateway.md', 'utf8');
    const missing = settingKeys()
      .map(({ path }) => path)
      .filter((path) => !new RegExp(`[\`.]${path.at(-1)}\``).test(manual));
    expect(missing).toEqual([]);
  });

  it('signs with the key that it names', async () => {
    const { privateKey } = newKeyPair('ec', { namedCurve: 'P-256' });
    writeFileSync(workspace.path('token.pem'), privateKey.export({ type: 'pkcs8', format: 'pem' }));
    const verifier = { generateKey: false, keyPath: 'token.pem', clientIdentification: { kid: 'key-1' } };
    const gateway = await startGateway(workspace, { verifier, services: [serviceOf('shop')] });
    expect(headerOf((await gateway.grant('shop', await presented())).json.access_token).kid).toBe('key-1');
    expect((await gateway.get('/.well-known/jwks')).json.keys).toMatchObject([
      { kid: 'key-1', x: privateKey.export({ format: 'jwk' }).x },
    ]);
    await expect(startGateway(workspace, { verifier: { ...verifier, keyAlgorithm: 'RS256' } })).rejects.toMatchObject(
      refusal('GATEWAY_CONFIG_INVALID', 'RS256'),
    );
  });
});
