interface Choice<Value> {
  value: Value;
  label: string;
}

/** A list, in which a bare value is its own label, or the labels by their values. */
export type Choices<Value extends string | number> = (Value | Choice<Value>)[] | Partial<Record<Value, string>>;

export function choicesOf<Value extends string | number>(options: Choices<Value>): Choice<Value>[] {
  if (!Array.isArray(options))
    return Object.entries(options).map(([value, label]) => ({ value, label }) as Choice<Value>);
  return options.map((option) => (typeof option === 'object' ? option : { value: option, label: String(option) }));
}
