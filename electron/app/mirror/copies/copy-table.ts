import type { Context } from '@app/workspace/context';
import { getOrMake } from '@shared/maps';
import type { Service } from '@shared/network';
import { migrate } from '@store/database';
import { CopyTable, ledgerCopyTables } from '@store/ledger-copies';
import type { Mirror } from '@store/mirror/mirror';
import { mirrorOf } from '../mirror-database';

/** Declares a table of copies in the mirror. Ask for it each time: a rebuild replaces the mirror. */
export function copyTable<Value>(service: Service, kind: string): (context: Context) => CopyTable<Value> {
  const opened = new WeakMap<Mirror, CopyTable<Value>>();
  return (context) => {
    const mirror = mirrorOf(context);
    const version = context.network.versions[service];
    return getOrMake(opened, mirror, () => new CopyTable(migrate(mirror.database, ledgerCopyTables), kind, version));
  };
}
