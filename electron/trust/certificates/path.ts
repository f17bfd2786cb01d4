import { Certificate as Structure, CertificateChainValidationEngine, NameConstraints } from 'pkijs';
import { boundedCache } from '../cache';
import { perVerifier, type CheckContext } from '../checks/context';
import { says } from '../words';
import { extensionOf, nameOf, type Certificate } from './certificate';
import { authorityFault, dateFault, EXTENSIONS, invalid, unsupported, type CertFault } from './fitness';
import { hasCertified } from './signatures';

/** The signer first and the anchor last. They are one where the signer itself is the anchor. */
export interface Path {
  certificates: Certificate[];
  /** What is wrong with it at every moment. */
  fault?: CertFault;
}

// The forms of name that the library compares: e-mail, DNS, directory, URI and IP.
const NAME_FORMS = [1, 2, 4, 6, 7];

const judged = perVerifier(() => ({
  links: boundedCache<{ isSigned?: boolean }>({ entries: 4096 }),
  paths: boundedCache<Promise<Path>>({ entries: 1024 }),
}));

function isLinked(context: CheckContext, issuer: Certificate, certificate: Certificate): boolean | undefined {
  const check = () => ({ isSigned: hasCertified(issuer, certificate) });
  return judged(context).links.remember(issuer.fingerprint + certificate.fingerprint, check).isSigned;
}

/**
 * The way from the signer, first in `chain`, to this anchor, by signature and not by name alone. Undefined if there is
 * none. The rest of the chain may come in any order.
 */
export function pathTo(
  context: CheckContext,
  anchor: Certificate,
  chain: readonly Certificate[],
): Promise<Path> | undefined {
  const way = chain.slice(0, 1);
  for (let last = way[0]; last; last = way.at(-1)) {
    const below = last;
    if (below.fingerprint === anchor.fingerprint) break;
    const unused = chain.filter((other) => !way.includes(other));
    const next = [anchor, ...unused].find((issuer) => isLinked(context, issuer, below) !== false);
    if (!next) return undefined;
    way.push(next);
  }
  return judged(context).paths.remember(way.map(({ fingerprint }) => fingerprint).join(), async () => ({
    certificates: way,
    fault: linkFault(context, way) ?? (await constraintFault(way)),
  }));
}

export function pathFault({ certificates, fault }: Path, time: number): CertFault | undefined {
  return certificates.map((certificate) => dateFault(certificate, time)).find(Boolean) ?? fault;
}

/** A chain that holds a certificate with the name of the signer's issuer, which did not sign it. */
export function brokenLink(context: CheckContext, [signer, next]: readonly Certificate[]): CertFault | undefined {
  const isBroken = signer && next && signer.issuer === next.subject && isLinked(context, next, signer) === false;
  return isBroken ? invalid(signer, 'was not signed by the next one') : undefined;
}

function linkFault(context: CheckContext, way: Certificate[]): CertFault | undefined {
  for (const [index, issuer] of way.slice(1).entries()) {
    const below = way[index] as Certificate;
    if (!isLinked(context, issuer, below)) {
      const { message } = invalid(below, 'is signed in a way that is weak, or not supported');
      return { status: 'unknown', code: 'ALGORITHM_UNSUPPORTED', message };
    }
    // A certificate by which an authority renews its own key takes up no room (RFC 5280, 6.1.4 l).
    const between = way.slice(1, index + 1).filter(({ subject, issuer }) => subject !== issuer);
    const fault = authorityFault(issuer, between.length);
    if (fault) return fault;
  }
  return undefined;
}

/**
 * The library ignores an anchor's name constraints, and lets a lower authority widen those of a higher one. So it is
 * asked once for the whole path, and once more for each authority that constrains names, with those alone.
 */
async function constraintFault(way: Certificate[]): Promise<CertFault | undefined> {
  const [signer] = way;
  if (!signer || way.length === 1) return undefined;
  if (!(await isAcceptedByLibrary(way))) return invalid(signer, 'breaks the rules of its certification path');
  for (const [index, authority] of way.entries()) {
    const extension = index > 0 && extensionOf(authority, EXTENSIONS.nameConstraints);
    if (!extension) continue;
    const constraints: unknown = extension.parsedValue;
    const { permittedSubtrees = [], excludedSubtrees = [] } = constraints instanceof NameConstraints ? constraints : {};
    const subtrees = [...permittedSubtrees, ...excludedSubtrees];
    if (subtrees.length === 0 || subtrees.some(({ base }) => !NAME_FORMS.includes(base.type)))
      return unsupported(authority, extension.extnID);
    const names = { initialPermittedSubtreesSet: permittedSubtrees, initialExcludedSubtreesSet: excludedSubtrees };
    if (!(await isAcceptedByLibrary(way.slice(0, index + 1), names)))
      return invalid(signer, says`has a name that ${nameOf(authority)} may not certify`);
  }
  return undefined;
}

type Names = Parameters<CertificateChainValidationEngine['verify']>[0];

/** Signatures and dates are judged apart from this, so that its answer holds for every moment. */
async function isAcceptedByLibrary(way: Certificate[], names?: Names): Promise<boolean> {
  const checkDate = new Date(0);
  const copies = way.map(({ structure }) => {
    const copy: Structure = Object.create(structure);
    copy.notBefore = copy.notAfter = Object.assign(Object.create(structure.notBefore), { value: checkDate });
    copy.extensions = structure.extensions?.filter(({ extnID }) => extnID !== EXTENSIONS.nameConstraints);
    return copy;
  });
  const engine = new CertificateChainValidationEngine({
    trustedCerts: copies.slice(-1),
    certs: copies.slice(0, -1).reverse(),
    checkDate,
    findIssuer: async (certificate) => copies.filter((_copy, index) => copies[index - 1] === certificate),
  });
  return (await engine.verify(names)).result;
}
