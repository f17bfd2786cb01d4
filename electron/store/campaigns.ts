import type { CampaignKind } from '@shared/campaigns';
import { atomically, type Component, type Database } from './database';

export const campaignTables: Component = {
  name: 'campaigns',
  migrations: [
    {
      version: 1,
      sql: `CREATE TABLE campaign (id TEXT PRIMARY KEY, campaign TEXT NOT NULL) STRICT; -- JSON; never changes
      CREATE TABLE reminder (invitation TEXT NOT NULL, at TEXT NOT NULL, PRIMARY KEY (invitation, at)) STRICT, WITHOUT ROWID`,
    },
  ],
};

export interface StoredCampaign {
  id: string;
  kind: CampaignKind;
  title: string;
  inviter: string;
  created: string;
  members: { did: string; invitation: string; deadline?: string }[];
}

export interface Reminder {
  invitation: string;
  at: string;
}

export class CampaignStore {
  readonly #reminders;

  constructor(private readonly database: Database) {
    this.#reminders = database
      .prepare<[string], string>('SELECT at FROM reminder WHERE invitation = ? ORDER BY at')
      .pluck();
  }

  add(campaign: StoredCampaign): void {
    this.database.prepare('INSERT OR IGNORE INTO campaign VALUES (?, ?)').run(campaign.id, JSON.stringify(campaign));
  }

  /** Newest first. */
  startingWith(start = ''): StoredCampaign[] {
    return this.database
      .prepare<[string], string>(
        "SELECT campaign FROM campaign WHERE instr(id, ?) = 1 ORDER BY json_extract(campaign, '$.created') DESC, rowid DESC",
      )
      .pluck()
      .all(start)
      .map((campaign) => JSON.parse(campaign) as StoredCampaign);
  }

  remindersOf(invitation: string): string[] {
    return this.#reminders.all(invitation);
  }

  reminders(): Reminder[] {
    return this.database.prepare<[], Reminder>('SELECT invitation, at FROM reminder').all();
  }

  remind(reminders: readonly Reminder[]): void {
    const insert = this.database.prepare('INSERT OR IGNORE INTO reminder VALUES (@invitation, @at)');
    atomically(this.database, () => reminders.forEach((reminder) => insert.run(reminder)));
  }
}
