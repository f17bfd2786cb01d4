import type { Provenance } from '@shared/report';
import {
  provenanceOf,
  type Answer,
  type Evidence,
  type Outside,
  type OutsideAnswer,
  type OutsideRequest,
  type TrustedLists,
} from '../evidence';
import type { StatusListAddress } from '../references';
import type { Budget } from './budget';

export interface Sources {
  evidence: Evidence;
  outside?: Outside;
  trustedLists?: TrustedLists;
}

type AnyAnswer = Answer<unknown> | OutsideAnswer;

export interface Lookup {
  key: string;
  question(sources: Sources): Promise<AnyAnswer>;
  /** It proves something that stays proved, so its age is not the evidence's. */
  isLasting: boolean;
  promised: Promise<AnyAnswer>;
  /** Set once it has come. */
  answer?: AnyAnswer;
}

/** Each question is put once, so that all who share these see one state of the registry. */
export type Lookups = Map<string, Lookup>;

const NOT_SERVED = { state: 'unavailable', reason: 'This source of evidence does not hold it.' } as const;

/** The checks' only way to evidence. It notes what was asked, so that a report can say what it rests on. */
export class EvidenceClient {
  readonly used = new Set<Lookup>();

  constructor(
    private readonly sources: Sources,
    readonly lookups: Lookups,
    private readonly budget: Budget,
    /** The moment whose records are asked for, if it is not the present. */
    private readonly at?: Date,
    private readonly parent?: EvidenceClient,
  ) {}

  /** What it asks counts for this one too. */
  child(at?: Date): EvidenceClient {
    return new EvidenceClient(this.sources, this.lookups, this.budget, at, this);
  }

  /** For a look at the present that only adds a warning, and so is not among the sources of the verdict. */
  uncited(): EvidenceClient {
    return new EvidenceClient(this.sources, this.lookups, this.budget);
  }

  didDocument(did: string, validAt?: Date) {
    return this.ask(`document ${validAt?.getTime()} ${did}`, ({ evidence }) => evidence.didDocument(did, validAt));
  }

  formerKeys(did: string) {
    return this.ask(`former ${did}`, async ({ evidence }) => evidence.formerKeys?.(did) ?? NOT_SERVED, true);
  }

  nameDoubt(did: string, name: string) {
    return this.ask(`name ${did} ${name}`, async ({ evidence }) => evidence.nameDoubt?.(did, name) ?? NOT_SERVED, true);
  }

  issuer(did: string) {
    return this.ask(`issuer ${did}`, ({ evidence }) => evidence.issuer(did));
  }

  attribute(did: string, id: string) {
    const { at } = this;
    return this.ask(`attribute ${at?.getTime()} ${id} ${did}`, ({ evidence }) => evidence.attribute(did, id, at));
  }

  /** An attribute that is read only to see that it was filed. */
  filing(did: string, id: string) {
    const { at } = this;
    return this.ask(`filing ${at?.getTime()} ${id} ${did}`, ({ evidence }) => evidence.attribute(did, id, at), true);
  }

  revisions(did: string, id: string, withDates = false) {
    const key = `revisions ${withDates} ${id} ${did}`;
    return this.ask(key, async ({ evidence }) => evidence.revisions?.(did, id, withDates) ?? NOT_SERVED);
  }

  /** A history that is read only to see what was once filed. */
  filings(did: string, id: string) {
    return this.ask(`filings ${id} ${did}`, async ({ evidence }) => evidence.revisions?.(did, id) ?? NOT_SERVED, true);
  }

  timestamp(hash: string) {
    return this.ask(`timestamp ${hash}`, async ({ evidence }) => evidence.timestamp?.(hash) ?? NOT_SERVED);
  }

  statusList(address: StatusListAddress) {
    const { at } = this;
    const key = `list ${at?.getTime()} ${JSON.stringify(address)}`;
    return this.ask(key, ({ evidence }) => evidence.statusList(address, at));
  }

  schema(id: string) {
    return this.ask(`schema ${id}`, ({ evidence }) => evidence.schema(id));
  }

  policies(address: string) {
    return this.ask(`policies ${address}`, ({ evidence }) => evidence.policies(address));
  }

  /** Undefined where no trusted lists are kept. */
  listsAbout(subjects: string[]) {
    const { trustedLists } = this.sources;
    return trustedLists && this.ask(`lists ${JSON.stringify(subjects)}`, () => trustedLists.listsAbout(subjects));
  }

  request(request: OutsideRequest): Promise<OutsideAnswer> {
    return this.ask(`outside ${JSON.stringify(request)}`, async ({ outside }): Promise<OutsideAnswer> => {
      if (!URL.canParse(request.url)) return { state: 'unavailable', reason: 'The address is not a URL.' };
      if (outside) return outside.request(request);
      if (request.configured) return { state: 'unavailable', reason: 'No outside host is contacted while offline.' };
      return { state: 'not-allowed', host: new URL(request.url).host };
    });
  }

  /** Puts a question, unless it has been put already, and notes that this result rests on it. */
  lookUp(key: string, question: Lookup['question'], isLasting: boolean): Lookup {
    let lookup = this.lookups.get(key);
    if (!lookup) {
      const promised = question(this.sources).then((answer) => (started.answer = answer));
      const started: Lookup = { key, question, isLasting, promised, answer: undefined };
      this.lookups.set(key, (lookup = started));
    }
    this.note(lookup);
    return lookup;
  }

  private ask<Result extends AnyAnswer>(
    key: string,
    question: (sources: Sources) => Promise<Result>,
    isLasting = false,
  ) {
    return this.lookUp(key, question, isLasting).promised as Promise<Result>;
  }

  private note(lookup: Lookup): void {
    if (this.used.has(lookup)) return;
    if (this.parent) this.parent.note(lookup);
    else this.budget.spend();
    this.used.add(lookup);
  }
}

/** The oldest answer used from each source, and the hosts that were needed and not allowed. */
export function sourcesOf(used: Iterable<Lookup>): { sources: Provenance[]; neededHosts: string[] } {
  const sources: Provenance[] = [];
  const neededHosts: string[] = [];
  for (const { answer, isLasting } of used) {
    if (!answer || answer.state === 'unavailable' || isLasting) continue;
    if (answer.state === 'not-allowed') {
      if (!neededHosts.includes(answer.host)) neededHosts.push(answer.host);
      continue;
    }
    // That no trusted list is stored is no evidence to cite.
    if (answer.state === 'absent' && answer.source === 'trusted-list') continue;
    const known = sources.find(
      ({ source, historical }) => source === answer.source && !historical === !answer.historical,
    );
    if (!known) sources.push(provenanceOf(answer));
    else if (answer.obtainedAt < known.obtainedAt) known.obtainedAt = answer.obtainedAt;
  }
  return { sources, neededHosts };
}
