import { readCertificate } from '../certificates/certificate';
import type { ReadList } from './list';
import { readLote } from './read-lote';
import { readXmlList } from './read-xml';

/** Reads a list of either format and checks its signature. `known` are certificates, in base64, that may have made it. */
export async function readList(text: string, known: string[] = []): Promise<ReadList> {
  const list = text.trim();
  const certificates = known.map(readCertificate).filter((certificate) => certificate !== undefined);
  return list.startsWith('<') ? readXmlList(list, certificates) : readLote(list, certificates);
}
