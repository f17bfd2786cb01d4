import type { Service } from '@shared/network';
import { ledgerCopyTables, Shelf } from '@store/ledger-copies';
import { migrate } from '@store/migrate';
import type { Mirror } from '@store/mirror/mirror';
import type { Context } from '../context';
import { mirrorOf } from '../registry/mirror-database';

/** Declares a shelf in the mirror. Ask for it each time: a rebuild replaces the mirror. */
export function shelf<Value>(service: Service, kind: string): (context: Context) => Shelf<Value> {
  const opened = new WeakMap<Mirror, Shelf<Value>>();
  return (context) => {
    const mirror = mirrorOf(context);
    let held = opened.get(mirror);
    if (!held) {
      held = new Shelf(migrate(mirror.database, ledgerCopyTables), `${kind}/${context.network.versions[service]}`);
      opened.set(mirror, held);
    }
    return held;
  };
}
