import { FINDINGS, type Cause } from '@shared/findings';
import type { Check, Report } from '@shared/report';
import type { Opened } from '../formats/opened';

type Explained = Pick<Report, 'cause' | 'actor' | 'nextStep'>;

/** A check that could not be made proves nothing against the token, whatever its code says when it fails. */
const WITHOUT_PROOF: readonly Cause[] = ['setup', 'unchecked'];

/** The cause, who must act and the next step, from the check that decided the verdict. */
export function explain(reason: Check, kind: Opened['kind'], credentials: Report[]): Explained {
  const { id, status, code = 'CHECK_FAILED_TO_RUN' } = reason;
  const verdict = status === 'fail' ? 'invalid' : 'undetermined';
  const held = id === 'credentials' ? credentials.find((report) => report.verdict === verdict) : undefined;
  if (held) return { cause: held.cause, actor: held.actor, nextStep: held.nextStep };

  const { cause, actor, nextStep } = FINDINGS[code];
  const signer = kind === 'credential' && id !== 'holder' ? 'issuer' : 'holder';
  const gap = actor === 'verifier' ? 'setup' : 'unchecked';
  return {
    cause: status === 'fail' || WITHOUT_PROOF.includes(cause) ? cause : gap,
    actor: actor === 'signer' ? signer : actor,
    nextStep,
  };
}
