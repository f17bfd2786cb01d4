import type { Context } from '@app/workspace/context';
import { TrustdeskError } from '@shared/errors/index';
import type { KeptPresentation, LoginAttempt } from '@shared/gateway/login-attempt';
import type { Page, Paging } from '@shared/registry';
import { attemptsComponent, AttemptStore, type AttemptRecord } from '@store/gateway/login-attempts';
import { gatewayConfig } from './config/load';
import { gatewayStore } from './database';

/** Between two writes. Past these, attempts are only counted in the metrics. */
const PENDING_LIMITS = { accepted: 100, refused: 100, unanswered: 100, kept: 10 };
const RETENTION = { attempts: 10_000, presentations: 1000 };

/** Recent attempts, for support staff. They are written in batches, so that no login waits for the disk. */
export class AttemptLog {
  #pending: AttemptRecord[] = [];
  #counts = { accepted: 0, refused: 0, unanswered: 0, kept: 0 };
  #writing: Promise<void> = Promise.resolve();

  constructor(
    readonly store: AttemptStore,
    private readonly context: Context,
  ) {}

  /** `describe` is called only if there is room for what it gives. */
  record(kind: 'accepted' | 'refused' | 'unanswered', describe: () => AttemptRecord): void {
    if (++this.#counts[kind] > PENDING_LIMITS[kind]) return;
    const { attempt, kept } = describe();
    this.#pending.push(kept && ++this.#counts.kept <= PENDING_LIMITS.kept ? { attempt, kept } : { attempt });
  }

  flush(): Promise<void> {
    const write = async (): Promise<void> => {
      const records = this.#pending.splice(0);
      this.#counts = { accepted: 0, refused: 0, unanswered: 0, kept: 0 };
      if (records.length > 0) await this.store.add(records);
    };
    return (this.#writing = this.#writing.then(write, write));
  }

  async sweep(): Promise<void> {
    const now = this.context.now().getTime();
    const { keepFor } = (await gatewayConfig(this.context)).verifier.logins;
    await this.store.sweep(now, { ...RETENTION, since: now - keepFor * 1000 });
  }

  async page(selection: Paging & { refusedOnly: boolean }): Promise<Page<LoginAttempt>> {
    await this.flush();
    // A gateway that has stopped expires nothing, so whoever looks does.
    if (selection.offset === 0) await this.store.expirePresentations(this.context.now().getTime());
    return this.store.page(selection);
  }

  async presentation(id: string): Promise<KeptPresentation> {
    const kept = await this.store.presentation(id, this.context.now().getTime());
    if (kept) return kept;
    throw new TrustdeskError('PRESENTATION_NOT_KEPT', 'That presentation was not kept, or has been deleted.');
  }
}

export const attemptLog = gatewayStore(
  attemptsComponent,
  (sql, context) => new AttemptLog(new AttemptStore(sql), context),
);
