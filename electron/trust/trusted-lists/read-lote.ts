import { hasCode } from '@shared/errors/index';
import { readCertificate, type Certificate } from '../certificates/certificate';
import { keysOfCertificate } from '../certificates/certified-signer';
import { Findings } from '../checks/findings';
import { isObject, listOf, parseJson, textOf, valueAt } from '../json';
import { decodeJws, type Jws } from '../jws/decode';
import { sha256 } from '../sha256';
import { checkForm } from '../signatures/proof';
import { tryKeys } from '../signatures/try-keys';
import { checkCritical, proofOf } from '../signers/jws-proof';
import {
  ALTERED,
  notAList,
  sequenceOf,
  timeOf,
  UNSIGNED,
  type ListContent,
  type ListSignature,
  type ReadList,
} from './list';
import { listedServices, type StatedEntry, type StatedService } from './services';

/** A list of trusted entities (ETSI TS 119 602) in JSON, signed as a compact JWS. */
export async function readLote(text: string, known: Certificate[]): Promise<ReadList> {
  if (text.startsWith('{')) return { ...contentOf(parseJson(text)), signature: 'fail', reason: UNSIGNED };
  const jws = decode(text.replace(/[\s"]+/g, ''));
  return { ...contentOf(jws.payload), ...(await checkSignature(jws, known)) };
}

function decode(token: string): Jws {
  try {
    return decodeJws(token, token.length);
  } catch (error) {
    throw hasCode(error, 'TOKEN_MALFORMED') ? notAList('is neither XML nor a whole JWS') : error;
  }
}

async function checkSignature(jws: Jws, known: Certificate[]): Promise<ListSignature> {
  const proof = proofOf(jws);
  const form = new Findings();
  checkForm(form, proof);
  form.adopt(checkCritical(jws.header));
  const [fault] = form.faults;
  if (fault) return { signature: fault.status === 'fail' ? 'fail' : 'unknown', reason: fault.message };
  const brought = readCertificate(listOf(jws.header.x5c)[0]);
  for (const signer of brought ? [...known, brought] : known) {
    if ((await tryKeys(proof, keysOfCertificate(signer), 'assertionMethod')).outcome === 'signed')
      return {
        signature: 'pass',
        signer,
        digest: sha256(JSON.stringify(jws.payload)),
      };
  }
  return brought && keysOfCertificate(brought).length > 0
    ? { signature: 'fail', reason: ALTERED }
    : {
        signature: 'unknown',
        reason: "The list does not bring its signer's certificate, and no pinned one signed it.",
      };
}

/** In English, where there is that. */
function nameIn(names: unknown): string {
  const all = listOf(names).filter(isObject);
  return textOf((all.find(({ lang }) => textOf(lang)?.startsWith('en')) ?? all[0])?.value) ?? '';
}

function contentOf(payload: unknown): ListContent {
  // The German sandbox leaves out the outer member.
  const list = valueAt(payload, 'LoTE') ?? payload;
  const scheme = valueAt(list, 'ListAndSchemeInformation');
  if (!isObject(scheme)) throw notAList('is cut off, or is not a list of trusted entities');
  if (scheme.LoTEVersionIdentifier !== 1) throw notAList('is of a version that is not supported');
  const type = textOf(scheme.LoTEType) ?? '';
  const stated = listOf(valueAt(list, 'TrustedEntitiesList')).flatMap(servicesOf);
  return {
    header: {
      format: 'lote',
      type,
      territory: textOf(scheme.SchemeTerritory) ?? '',
      operator: nameIn(scheme.SchemeOperatorName),
      sequence: sequenceOf(scheme.LoTESequenceNumber),
      issuedAt: timeOf(scheme.ListIssueDateTime, 'ListIssueDateTime'),
      nextUpdate: scheme.NextUpdate ? timeOf(scheme.NextUpdate, 'NextUpdate') : undefined,
      services: stated.length,
    },
    services: stated.flatMap((service) => listedServices(service, type)),
    pointers: [],
    nextSigners: [],
    notices: [],
  };
}

function servicesOf(provider: unknown): StatedService[] {
  const entity = nameIn(valueAt(provider, 'TrustedEntityInformation.TEName'));
  return listOf(valueAt(provider, 'TrustedEntityServices')).map((service) => {
    const present = valueAt(service, 'ServiceInformation');
    const certificates = listOf(valueAt(present, 'ServiceDigitalIdentity.X509Certificates'));
    return {
      entity,
      certificates: certificates.flatMap((one) => textOf(valueAt(one, 'val')) ?? []),
      entries: [entryOf(present), ...listOf(valueAt(service, 'ServiceHistory')).map(entryOf)],
    };
  });
}

function entryOf(entry: unknown): StatedEntry {
  const [type, status] = ['ServiceTypeIdentifier', 'ServiceStatus'].map((name) => textOf(valueAt(entry, name)));
  return { ...(type && { type }), status, since: valueAt(entry, 'StatusStartingTime') ?? undefined };
}
