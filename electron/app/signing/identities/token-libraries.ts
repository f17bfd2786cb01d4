import { existsSync, realpathSync } from 'node:fs';
import { service, type Context } from '@app/workspace/context';
import { listIdentities } from '@app/workspace/stores/identities';
import { TrustdeskError } from '@shared/errors/index';
import { workspaceKeyring } from './workspace-keyring';

const FOLDERS = [
  '/usr/lib',
  '/usr/lib64',
  '/usr/lib/x86_64-linux-gnu',
  '/usr/lib/aarch64-linux-gnu',
  '/usr/local/lib',
  '/opt/homebrew/lib',
  '/Library/OpenSC/lib',
];
const INSTALLED = [
  ...FOLDERS.flatMap((folder) => [`${folder}/opensc-pkcs11.so`, `${folder}/softhsm/libsofthsm2.so`]),
  'C:\\Program Files\\OpenSC Project\\OpenSC\\pkcs11\\opensc-pkcs11.dll',
];

const admitted = service(() => new Set<string>());

/** For a URI that the user gave to the command line. */
export function admitTokenUri(context: Context, uri: string): string {
  admitted(context).add(uri.trim());
  return uri;
}

export function knownLibraries(context: Context): string[] {
  const { tokens } = workspaceKeyring(context);
  const used = listIdentities(context).flatMap(({ keys }) => keys.flatMap(({ token }) => token ?? []));
  const named = [context.env.TRUSTDESK_PKCS11_MODULE ?? [], used.map((uri) => tokens.parse(uri).modulePath)].flat();
  const all = [...named.filter(Boolean), ...INSTALLED.filter((file) => existsSync(file))];
  return [...new Set(all.map((file) => (existsSync(file) ? realpathSync(file) : file)))];
}

/** A library is code that runs beside the keys, and a PIN's file is read. So the window can name neither freely. */
export function assertMayUseToken(context: Context, uri: string): void {
  const { modulePath, pinFile } = workspaceKeyring(context).tokens.parse(uri);
  if (admitted(context).has(uri) || (pinFile === undefined && knownLibraries(context).includes(modulePath))) return;
  throw new TrustdeskError('TOKEN_URI_INVALID', 'The console uses only the tokens that it lists.', {
    remedy: "Start Trustdesk with the token's library named in TRUSTDESK_PKCS11_MODULE.",
  });
}
