import { unexpectedStatus } from '../http-errors';
import type { NetworkClient } from '../network-client';
import type { SignedFile } from './signatures';

export const NODE_LIST_URL = 'https://tnl.ebsi.eu';

export interface Download {
  keysFile: SignedFile;
  listFile: SignedFile;
  etag?: string;
}

/** The four files, unchecked. Undefined if the list still has the entity tag that is given. */
export async function downloadList(http: NetworkClient, heldEtag?: string): Promise<Download | undefined> {
  const baseUrl = await http.node();
  const get = async (name: string, headers?: Record<string, string>) => {
    const reply = await http.request({ url: `${baseUrl}/${name}`, headers, binary: true });
    const isAnswer = reply.status === 200 || (headers && reply.status === 304);
    if (!isAnswer) throw unexpectedStatus(`${baseUrl}/${name}`, reply);
    return { ...reply, name, bytes: Buffer.from(reply.body, 'base64') };
  };
  const list = await get('tnl.json', heldEtag === undefined ? undefined : { 'if-none-match': heldEtag });
  if (list.status === 304) return undefined;
  const [listSignature, keys, keysSignature] = await Promise.all([
    get('tnl.json.sig'),
    get('trusted-keys.json'),
    get('trusted-keys.json.sig'),
  ]);
  return {
    keysFile: { name: keys.name, bytes: keys.bytes, signature: keysSignature.bytes },
    listFile: { name: list.name, bytes: list.bytes, signature: listSignature.bytes },
    etag: list.headers.etag,
  };
}
