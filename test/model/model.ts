// What must be true after a sequence of acts. It imports nothing from the product.

export const TYPES = ['Diploma', 'Badge'] as const;
export type Type = (typeof TYPES)[number];

/** `maybe`: an act was tried and did not report success, so either outcome is right. */
export type Fact = 'yes' | 'no' | 'maybe';

export interface Credential {
  id: string;
  token: string;
  type: Type;
  revoked: Fact;
  suspended: Fact;
  /** Its accreditation was revoked on a network where that is final. */
  isOrphan: boolean;
}

export class Model {
  credentials: Credential[] = [];
  isAccredited = true;
  /** A restored workspace may lack keys and register entries, so it may refuse what it could do before. */
  wasRestored = false;

  constructor(private readonly revocationIsFinal: boolean) {}

  issue(credential: Pick<Credential, 'id' | 'token' | 'type'>) {
    this.credentials.push({ ...credential, revoked: 'no', suspended: 'no', isOrphan: false });
  }

  revokeAccreditations() {
    this.isAccredited = false;
    if (this.revocationIsFinal) for (const credential of this.credentials) credential.isOrphan = true;
  }

  changeStatus(credential: Credential, change: 'revoke' | 'suspend' | 'resume', succeeded: boolean) {
    const [field, wanted] =
      change === 'revoke'
        ? (['revoked', 'yes'] as const)
        : (['suspended', change === 'suspend' ? 'yes' : 'no'] as const);
    if (credential[field] !== wanted) credential[field] = succeeded ? wanted : 'maybe';
  }

  /** The verdicts that a verifier with a healthy network may give. */
  verdictsOn({ revoked, suspended, isOrphan }: Credential): string[] {
    if (!this.isAccredited || isOrphan || revoked === 'yes' || suspended === 'yes') return ['invalid'];
    return revoked === 'no' && suspended === 'no' ? ['valid'] : ['valid', 'invalid'];
  }
}
