import { capabilitiesOf } from '@shared/capabilities';
import type { CheckContext } from '../checks/context';
import { Findings, shown } from '../checks/findings';
import { registryUnavailable } from '../checks/references';
import { isSelfAttestation } from './rules';
import { proveSupportOffice, type Signed } from './support-office';

/** Where this holds, only a policy holder can file an attribute as RootTAO, and that filing is what makes a root. */
export const rootsSignThemselves = ({ verifier }: CheckContext): boolean =>
  capabilitiesOf(verifier.evidence.network).rootsSignThemselves;

/** Step 5. A root writes its own attribute, so without this it could renew itself. */
export async function checkRoot(context: CheckContext, did: string, signed: Signed): Promise<Findings> {
  const findings = new Findings();
  const { pinnedRoots } = context.verifier.evidence.network;
  if (pinnedRoots.includes(did)) return findings;
  if (pinnedRoots.length > 0) {
    return findings.fail('accreditation', 'ROOT_UNTRUSTED', `The chain ends at ${did}, which is not a pinned root.`);
  }
  if (rootsSignThemselves(context)) return findings;
  const { issuer = '' } = signed.body;
  const message = `The root ${did} was authorised by ${issuer === did ? 'itself' : shown(issuer)}, and not by the Support Office.`;
  return requireSupportOffice(context, signed, 'ROOT_UNTRUSTED', message);
}

/** For an authorisation of a root that is judged by itself. `cited` is the accreditation that it rests on. */
export async function checkAuthorisesRoots(context: CheckContext, did: string, cited: Signed): Promise<Findings> {
  const findings = new Findings();
  const message = `Only the Support Office may authorise a root, and ${did} is not it.`;
  if (!isSelfAttestation(cited.body)) return findings.fail('accreditation', 'ACCREDITATION_EXCEEDED', message);
  return rootsSignThemselves(context)
    ? findings
    : requireSupportOffice(context, cited, 'ACCREDITATION_EXCEEDED', message);
}

async function requireSupportOffice(
  context: CheckContext,
  signed: Signed,
  code: 'ROOT_UNTRUSTED' | 'ACCREDITATION_EXCEEDED',
  refusal: string,
): Promise<Findings> {
  const findings = new Findings();
  const proof = await proveSupportOffice(context, signed);
  if (proof === 'no') findings.fail('accreditation', code, refusal);
  else if (proof === 'unproven') {
    const message = `${shown(signed.body.issuer)} lists the Support Office's key, but nothing shows that it holds that key. Pin the roots that you trust.`;
    findings.unknown('accreditation', 'ROOT_UNTRUSTED', message);
  } else if (proof !== 'proven') {
    registryUnavailable(findings, proof.unavailable, { check: 'accreditation', what: 'Who the Support Office is' });
  }
  return findings;
}
