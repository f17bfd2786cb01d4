/** What the user decides about the old keys. */
export interface OldKeysChoice {
  keep: string[];
  void: boolean;
  list: boolean;
  reason: string;
}

export const newEnding = (): OldKeysChoice => ({ keep: [], void: false, list: true, reason: '' });
