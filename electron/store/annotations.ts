import { Store, type Component } from './database';

export const annotationTables: Component = {
  name: 'annotations',
  migrations: [
    {
      version: 1,
      sql: 'CREATE TABLE annotation (did TEXT PRIMARY KEY, name TEXT NOT NULL, note TEXT NOT NULL) STRICT',
    },
  ],
};

/** An empty string stands for none. */
export interface Annotation {
  did: string;
  name: string;
  note: string;
}

/** The names and notes that the user has given organisations. */
export class AnnotationStore extends Store {
  find(did: string): Annotation | undefined {
    return this.sql<Annotation>('SELECT * FROM annotation WHERE did = ?').get(did);
  }

  list(): Annotation[] {
    return this.sql<Annotation>('SELECT * FROM annotation ORDER BY name').all();
  }

  /** A field that is left out stays as it is. */
  set(did: string, { name, note }: Partial<Annotation>): void {
    this.sql(
      `INSERT INTO annotation VALUES (@did, coalesce(@name, ''), coalesce(@note, ''))
         ON CONFLICT DO UPDATE SET name = coalesce(@name, name), note = coalesce(@note, note)`,
    ).run({ did, name: name?.trim() ?? null, note: note?.trim() ?? null });
  }
}
