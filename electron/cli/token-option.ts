import { Option } from 'commander';
import { admitTokenUri } from '@app/signing/identities/token-libraries';
import type { Invocation } from './invocation';

export const tokenOption = (what = 'the new key'): Option =>
  new Option('--pkcs11 <uri>', `keep ${what} on this token (RFC 7512); with object or id, use a key that is there`);

export const softwareOption = (): Option =>
  new Option('--software', 'make the new key in software, though the old one is on a token').conflicts('pkcs11');

export async function tokenUri<Uri extends string | undefined>(cli: Invocation, uri: Uri): Promise<Uri> {
  if (uri !== undefined) admitTokenUri(await cli.context(), uri);
  return uri;
}
