import type { CampaignKind } from '@shared/campaigns';
import { Store, type Component } from './database';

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

export class CampaignStore extends Store {
  add(campaign: StoredCampaign): void {
    this.sql('INSERT OR IGNORE INTO campaign VALUES (?, ?)').run(campaign.id, JSON.stringify(campaign));
  }

  /** Newest first. */
  startingWith(start = ''): StoredCampaign[] {
    const order = "ORDER BY json_extract(campaign, '$.created') DESC, rowid DESC";
    return this.documents(`SELECT campaign FROM campaign WHERE instr(id, ?) = 1 ${order}`, start);
  }

  remindersOf(invitation: string): string[] {
    return this.column<string>('SELECT at FROM reminder WHERE invitation = ? ORDER BY at').all(invitation);
  }

  reminders(): Reminder[] {
    return this.sql<Reminder>('SELECT invitation, at FROM reminder').all();
  }

  remind(reminders: readonly Reminder[]): void {
    const insert = this.sql('INSERT OR IGNORE INTO reminder VALUES (@invitation, @at)');
    this.atomically(() => reminders.forEach((reminder) => insert.run(reminder)));
  }
}
