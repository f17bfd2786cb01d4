import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const SOFTHSM = ['/usr/lib', '/usr/lib64', '/usr/local/lib', '/opt/homebrew/lib']
  .map((folder) => `${folder}/softhsm/libsofthsm2.so`)
  .find((file) => existsSync(file))!;
export const PIN = '739154';

/** Tokens in a scratch folder, for this process and for the commands that are given `env`. */
export function softHsm() {
  if (!SOFTHSM) throw new Error('These tests need SoftHSM: install softhsm2.');
  const folder = mkdtempSync(path.join(os.tmpdir(), 'trustdesk-softhsm-'));
  const tokens = path.join(folder, 'tokens');
  mkdirSync(tokens);
  const env = { SOFTHSM2_CONF: path.join(folder, 'softhsm2.conf') };
  writeFileSync(env.SOFTHSM2_CONF, `directories.tokendir = ${tokens}\nlog.level = ERROR\n`);
  Object.assign(process.env, env);
  const util = (...args: string[]) => execFileSync('softhsm2-util', args, { env: { ...process.env, ...env } });

  function token(label: string) {
    const before = readdirSync(tokens);
    util('--init-token', '--free', '--label', label, '--pin', PIN, '--so-pin', '12345678');
    const name = readdirSync(tokens).find((entry) => !before.includes(entry))!;
    const uriOf = (more = '') => `pkcs11:token=${encodeURIComponent(label)}${more}?module-path=${SOFTHSM}`;
    return {
      uri: uriOf(),
      uriOf,
      pullOut: () => renameSync(path.join(tokens, name), path.join(folder, name)),
      plugIn: () => renameSync(path.join(folder, name), path.join(tokens, name)),
      /** Puts a key there with SoftHSM's own tool. */
      put(object: string, id: string, pem: string | Buffer) {
        writeFileSync(path.join(folder, 'key.pem'), pem);
        util('--import', path.join(folder, 'key.pem'), '--token', label, '--label', object, '--id', id, '--pin', PIN);
      },
    };
  }
  return { env, token, remove: () => rmSync(folder, { recursive: true, force: true }) };
}
