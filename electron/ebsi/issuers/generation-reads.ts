import type { Attribute } from '@trust/records';
import type { ReadOptions } from '../rest';

/** Where the generations' read routes differ. A generation leaves out what it cannot do. */
export interface GenerationReads {
  /** Undefined for a reply of another shape. */
  readAttribute(value: unknown): Attribute | undefined;
  /** Whether an issuer's list may name an attribute by its latest revision. */
  readonly listsLatestRevisions: boolean;
  /** An attribute's revisions, oldest first, if its latest proves what they are. */
  deriveHistory?(did: string, attributeId: string, latest: Attribute): Attribute[] | undefined;
  /** The latest revision of each of an issuer's attributes in one request. Undefined if that did not give them. */
  attributesAtOnce?(did: string, options?: ReadOptions): Promise<Attribute[] | undefined>;
  policiesOf?(address: string, options?: ReadOptions): Promise<string[]>;
  didsControlledBy?(did: string, options?: ReadOptions): Promise<string[] | undefined>;
}
