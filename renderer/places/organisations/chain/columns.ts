import { formatDay, isMoment } from '@renderer/format/time';
import type { Column } from '@renderer/ui';
import type { TrustNode } from '@shared/registry';
import { nameOf, roleOf, scopeOf } from '@renderer/format/accreditation';

function expiryOf({ validUntil }: TrustNode): string | undefined {
  return validUntil && isMoment(validUntil) ? formatDay(validUntil) : validUntil;
}

const COLUMNS: (Column<TrustNode> & { from: number })[] = [
  { key: 'organisation', label: 'Organisation', grow: 1.6, from: 0 },
  { key: 'role', label: 'Role', width: 112, text: roleOf, from: 0 },
  { key: 'state', label: 'State', width: 128, from: 0 },
  { key: 'types', label: 'Scope', text: scopeOf, from: 620 },
  {
    key: 'by',
    label: 'Accredited by',
    width: 184,
    text: ({ accreditedBy }) => accreditedBy && nameOf(accreditedBy),
    from: 960,
  },
  { key: 'expires', label: 'Expires', width: 112, text: expiryOf, from: 760 },
];

/** The detail pane shows what a narrow table leaves out. */
export const columnsFor = (width: number): Column<TrustNode>[] => COLUMNS.filter(({ from }) => width >= from);
