import { untilChanged } from '../until-changed';
import { ATTRIBUTE_COLUMNS, type AttributeRow, type AttributeTree } from './attribute-tree';
import type { Mirror } from './mirror';
import { HELD } from './records';

const PAGE_SIZE = 200;

/** The roots, and then those of one accreditor together, whose chain is thus walked once. */
export function registerOrder({ mirror, moment }: AttributeTree): readonly number[] {
  return untilChanged([mirror.database], `register ${moment}`, () =>
    mirror
      .prepare<number>(`SELECT record_id FROM attribute WHERE ${HELD} ORDER BY parent, did, attribute_id`)
      .pluck()
      .all({ moment }),
  );
}

/** In the order given. The connection stays free between pages. */
export function* rowsByIds({ prepare }: Mirror, ids: readonly number[]): Generator<AttributeRow> {
  const page = prepare<AttributeRow>(
    `SELECT ${ATTRIBUTE_COLUMNS} FROM (SELECT value AS wanted FROM json_each(?)) CROSS JOIN attribute ON record_id = wanted`,
  );
  for (let from = 0; from < ids.length; from += PAGE_SIZE)
    yield* page.all(JSON.stringify(ids.slice(from, from + PAGE_SIZE)));
}

/** Grows whenever an accreditation begins or ends by its own dates. */
export function datesPassed({ prepare }: Mirror, now: number): number | undefined {
  return prepare<number>(
    "SELECT total(valid_from <= @now) + total(valid_until <= @now) FROM attribute WHERE filing = 'filed'",
  )
    .pluck()
    .get({ now });
}
