import { productVersion } from '@app/workspace/installation';
import { openDatabase } from '@store/database';
import { loadNative } from '@trust/keys/secp256k1';
import { checked, pass, type HealthCheck, type Outcome } from './checked';

function runtime(): Outcome {
  const { node, electron } = process.versions;
  const [major = 0, minor = 0] = node.split('.').map(Number);
  const host = electron ? `Electron ${electron}` : `Node ${node}`;
  const message = `${productVersion()}, on ${host}, ${process.platform} ${process.arch}.`;
  const supported = major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19);
  return supported ? pass(message) : { status: 'fail', message, remedy: 'Update Node to 20.19, 22.12 or newer.' };
}

function sqlite(): Outcome {
  const database = openDatabase(':memory:');
  const version = database.prepare<[], string>('SELECT sqlite_version()').pluck().get();
  database.close();
  return pass(`${version}.`);
}

function secp256k1(): Promise<Outcome> {
  return loadNative().then(
    () => pass('The native library is in use.'),
    () => ({
      status: 'warning',
      message: 'The native library does not load, so ES256K signatures are checked by slower, portable code.',
      remedy: 'Install a C++ compiler, then run `npm rebuild secp256k1` where Trustdesk is installed.',
    }),
  );
}

export function checkVersions(): Promise<HealthCheck[]> {
  return Promise.all([
    checked('versions', 'Trustdesk', runtime),
    checked('versions', 'SQLite', sqlite),
    checked('versions', 'secp256k1', secp256k1),
  ]);
}
