/** What the user decides about the old keys. */
export interface Ending {
  keep: string[];
  void: boolean;
  list: boolean;
  reason: string;
}

export const newEnding = (): Ending => ({ keep: [], void: false, list: true, reason: '' });
