/** What the user decides about the old keys. */
export interface Ending {
  keep: string[];
  void: boolean;
  reason: string;
}

export const newEnding = (): Ending => ({ keep: [], void: false, reason: '' });

/** A plain copy, since a reactive one cannot be sent. */
export const endingInput = (ending: Ending): Ending => ({ ...ending, keep: [...ending.keep] });
