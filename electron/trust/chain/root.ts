import { capabilitiesOf } from '@shared/capabilities';
import type { CheckContext } from '../checks/context';
import { Findings, says, type Words } from '../checks/findings';
import { registryUnavailable } from '../checks/references';
import type { JudgedChain } from '../verifier-options';
import { isSelfAttestation } from './rules';
import { proveSupportOffice, type OfficeProof, type Signed } from './support-office';

const WHO_IS_THE_OFFICE = { check: 'accreditation', what: 'Who the Support Office is' } as const;

/** Where this holds, only a policy holder can file an attribute as RootTAO, and that filing is what makes a root. */
export const rootsSignThemselves = ({ verifier }: CheckContext): boolean =>
  capabilitiesOf(verifier.evidence.network).rootsSignThemselves;

/** The one place that reads the pins for a verdict. */
function pinOf({ verifier }: CheckContext, did: string): 'pinned' | 'not-pinned' | 'no-pins' {
  const { pinnedRoots } = verifier.evidence.network;
  if (pinnedRoots.length === 0) return 'no-pins';
  return pinnedRoots.includes(did) ? 'pinned' : 'not-pinned';
}

const notPinned = (did: string): Words => says`The chain ends at ${{ did }}, which is not a pinned root.`;

/** Step 5. A root writes its own attribute, so without this it could renew itself. */
export async function checkRoot(context: CheckContext, did: string, signed: Signed): Promise<Findings> {
  const findings = new Findings();
  const pin = pinOf(context, did);
  if (pin === 'pinned' || (pin === 'no-pins' && rootsSignThemselves(context))) return findings;
  if (pin === 'no-pins') {
    const { issuer = '' } = signed.body;
    const message = says`The root ${{ did }} was authorised by ${issuer === did ? 'itself' : { by: issuer }}, and not by the Support Office.`;
    return requireSupportOffice(context, signed, 'ROOT_UNTRUSTED', message);
  }
  // Pins choose among roots. The Support Office is filed as one, but stands above them.
  const proof = await isOfficeItself(context, did, signed);
  if (typeof proof === 'object') return registryUnavailable(findings, proof.unavailable, WHO_IS_THE_OFFICE);
  return proof === 'proven' ? findings : findings.fail('accreditation', 'ROOT_UNTRUSTED', notPinned(did));
}

/** Where roots sign themselves, any of them can look like the office, and only the profile can say which is. */
async function isOfficeItself(context: CheckContext, did: string, signed: Signed): Promise<OfficeProof> {
  if (signed.body.issuer !== did || !isSelfAttestation(signed.body)) return 'no';
  if (!rootsSignThemselves(context)) return proveSupportOffice(context, signed);
  return did === context.verifier.evidence.network.supportOffice ? 'proven' : 'no';
}

/** For what rests directly on an attribute. The office's own stands without a pin, but no token under it does. */
export function checkPinned(context: CheckContext, { chain: [link], verdict }: JudgedChain): Findings {
  const findings = new Findings();
  if (link?.issuerType !== 'RootTAO' || verdict === 'invalid' || pinOf(context, link.did) !== 'not-pinned')
    return findings;
  return findings.fail('accreditation', 'ROOT_UNTRUSTED', notPinned(link.did), undefined, 'support-office');
}

/** For an authorisation of a root that is judged by itself. `cited` is the accreditation that it rests on. */
export async function checkAuthorisesRoots(context: CheckContext, did: string, cited: Signed): Promise<Findings> {
  const findings = new Findings();
  const message = says`Only the Support Office may authorise a root, and ${{ did }} is not it.`;
  if (!isSelfAttestation(cited.body)) return findings.fail('accreditation', 'ACCREDITATION_EXCEEDED', message);
  return rootsSignThemselves(context)
    ? findings
    : requireSupportOffice(context, cited, 'ACCREDITATION_EXCEEDED', message);
}

async function requireSupportOffice(
  context: CheckContext,
  signed: Signed,
  code: 'ROOT_UNTRUSTED' | 'ACCREDITATION_EXCEEDED',
  refusal: Words,
): Promise<Findings> {
  const findings = new Findings();
  const proof = await proveSupportOffice(context, signed);
  if (proof === 'no') findings.fail('accreditation', code, refusal);
  else if (proof === 'unproven') {
    const message = says`${{ by: signed.body.issuer }} lists the Support Office's key, but nothing shows that it holds that key. Pin the roots that you trust.`;
    findings.unknown('accreditation', 'ROOT_UNTRUSTED', message);
  } else if (proof !== 'proven') {
    registryUnavailable(findings, proof.unavailable, WHO_IS_THE_OFFICE);
  }
  return findings;
}
