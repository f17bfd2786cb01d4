import { TrustdeskError } from '@shared/errors/index';
import type { TrustPolicy } from '@shared/policy';
import type { Provenance } from '@shared/report';
import type {
  Answer,
  Evidence,
  Outside,
  OutsideAnswer,
  OutsideRequest,
  StatusListAddress,
  TrustedLists,
} from '../evidence';
import { LIMITS } from '../limits';
import type { AttributeRecord } from '../records';
import type { Located } from '../references';
import type { ValidatorStore, VerifyOptions } from '../verifier-options';
import { Findings } from './findings';

type AnyAnswer = Answer<unknown> | OutsideAnswer;

const NOT_SERVED = { state: 'unavailable', reason: 'This source of evidence does not hold it.' } as const;

/** What one verifier keeps from token to token. */
export interface Desk {
  evidence: Evidence;
  outside?: Outside;
  trustedLists?: TrustedLists;
  validatorStore?: ValidatorStore;
  locate(reference: string): Located;
  /** The evidence never changes, and nobody asks which answers a result rests on, so few are noted. */
  isFrozen?: boolean;
}

/** What is fixed while one token, with all that it holds, is judged. */
export interface Case {
  desk: Desk;
  options: VerifyOptions;
  policy: TrustPolicy;
  /** The moment that is judged, in seconds. */
  time: number;
  /** Each noted question is put once, so that all checks see one state of the registry. */
  answers: Map<string, Promise<AnyAnswer>>;
  steps: number;
  /** The attribute under audit, which need not be looked up. */
  inHand?: { did: string; id: string; answer: Promise<Answer<AttributeRecord>> };
}

export interface Asked {
  question: () => Promise<AnyAnswer>;
  answer: AnyAnswer;
  /** The latest promise that is known to give this answer. */
  promised: Promise<AnyAnswer>;
  /** It proves something that stays proved, so its age is not the evidence's. */
  isLasting: boolean;
}

/** Findings, and the only way to evidence: it notes what each result rests on. */
export class Inquiry extends Findings {
  /** The oldest answer used from each source. */
  readonly sources: Provenance[] = [];
  neededHosts?: Set<string>;
  /** Set while a result that will be remembered is worked out. */
  asked?: Map<string, Asked>;

  constructor(
    readonly of: Case,
    private readonly parent?: Inquiry,
    /** How many status lists deep this is: a list may have a status of its own. */
    readonly listDepth: number = parent?.listDepth ?? 0,
  ) {
    super();
  }

  /** An inquiry with findings of its own, whose evidence counts for this one too. */
  aside(listDepth = this.listDepth): Inquiry {
    return new Inquiry(this.of, this, listDepth);
  }

  didDocument(did: string, validAt?: Date) {
    const { evidence } = this.of.desk;
    return this.ask(`document ${did} ${validAt?.getTime()}`, () => evidence.didDocument(did, validAt));
  }

  issuer(did: string) {
    const { evidence } = this.of.desk;
    return this.ask(`issuer ${did}`, () => evidence.issuer(did));
  }

  attribute(did: string, id: string) {
    const { desk, options, inHand } = this.of;
    if (inHand?.id === id && inHand.did === did) return inHand.answer;
    return this.ask(`attribute ${did} ${id}`, () => desk.evidence.attribute(did, id, options.at));
  }

  /** An attribute that is read only to see that it was filed. */
  filing(did: string, id: string) {
    const { desk, options } = this.of;
    return this.ask(`filing ${did} ${id}`, () => desk.evidence.attribute(did, id, options.at), true);
  }

  revisions(did: string, id: string) {
    const { evidence } = this.of.desk;
    return this.ask(`revisions ${did} ${id}`, async () => evidence.revisions?.(did, id) ?? NOT_SERVED);
  }

  timestamp(hash: string) {
    const { evidence } = this.of.desk;
    return this.ask(`timestamp ${hash}`, async () => evidence.timestamp?.(hash) ?? NOT_SERVED);
  }

  statusList(address: StatusListAddress) {
    const { desk, options } = this.of;
    const key = `list ${address.did} ${address.proxyId} ${address.path}`;
    return this.ask(key, () => desk.evidence.statusList(address, options.at));
  }

  schema(id: string) {
    const { evidence } = this.of.desk;
    return this.ask(`schema ${id}`, () => evidence.schema(id));
  }

  policies(address: string) {
    const { evidence } = this.of.desk;
    return this.ask(`policies ${address}`, () => evidence.policies(address));
  }

  request(request: OutsideRequest): Promise<OutsideAnswer> {
    const { outside } = this.of.desk;
    return this.ask(`outside ${JSON.stringify(request)}`, async (): Promise<OutsideAnswer> => {
      if (!URL.canParse(request.url)) return { state: 'unavailable', reason: 'The address is not a URL.' };
      if (outside) return outside.request(request);
      if (request.configured) return { state: 'unavailable', reason: 'No outside host is contacted while offline.' };
      return { state: 'not-allowed', host: new URL(request.url).host };
    });
  }

  ask<Result extends AnyAnswer>(key: string, question: () => Promise<Result>, isLasting = false): Promise<Result> {
    return this.notesAnswers ? this.askOnce(key, question, isLasting) : question();
  }

  /** On a frozen desk only for a result that will be remembered, whose answers give its size. */
  get notesAnswers(): boolean {
    return !this.of.desk.isFrozen || this.asked !== undefined || (this.parent?.notesAnswers ?? false);
  }

  private async askOnce<Result extends AnyAnswer>(
    key: string,
    question: () => Promise<Result>,
    isLasting: boolean,
  ): Promise<Result> {
    const promised = this.put(key, question);
    const answer = await promised;
    this.note(key, { question, answer, promised, isLasting });
    return answer as Result;
  }

  /** Puts each question again. A source that hands back the same promise need not be waited for. */
  async getsSameAnswers(earlier: Map<string, Asked>): Promise<boolean> {
    for (const [key, asked] of earlier) {
      const promised = this.put(key, asked.question);
      if (promised !== asked.promised && (await promised) !== asked.answer) return false;
      asked.promised = promised;
      this.note(key, asked);
    }
    return true;
  }

  private put(key: string, question: () => Promise<AnyAnswer>): Promise<AnyAnswer> {
    let promised = this.of.answers.get(key);
    if (!promised) {
      this.step();
      this.of.answers.set(key, (promised = question()));
    }
    return promised;
  }

  step(): void {
    if (++this.of.steps <= LIMITS.stepsPerToken) return;
    throw new TrustdeskError('LIMIT_EXCEEDED', `Checking the token takes more than ${LIMITS.stepsPerToken} lookups.`);
  }

  private note(key: string, asked: Asked): void {
    const { answer } = asked;
    this.asked?.set(key, asked);
    if (answer.state === 'not-allowed') (this.neededHosts ??= new Set()).add(answer.host);
    else if (answer.state !== 'unavailable' && !asked.isLasting && !isWithoutLists(answer)) this.noteSource(answer);
    this.parent?.note(key, asked);
  }

  private noteSource(answer: Provenance): void {
    const known = this.sources.find(
      ({ source, historical }) => source === answer.source && !historical === !answer.historical,
    );
    if (!known) this.sources.push(provenanceOf(answer));
    else if (answer.obtainedAt < known.obtainedAt) known.obtainedAt = answer.obtainedAt;
  }
}

/** That no trusted list is stored is no evidence to cite. */
const isWithoutLists = ({ state, source }: Provenance & { state: string }) =>
  state === 'absent' && source === 'trusted-list';

export function provenanceOf({ source, obtainedAt, historical }: Provenance): Provenance {
  return historical ? { source, obtainedAt, historical } : { source, obtainedAt };
}
