import type { Mirror } from './mirror';

const held = new WeakMap<Mirror, { state?: string; answers: Map<string, unknown> }>();

/** Keeps an answer that takes a pass over the whole mirror, until any process writes to it. */
export function untilChanged<Answer>(mirror: Mirror, question: string, work: () => Answer): Readonly<Answer> {
  const state = mirror
    .prepare<string>("SELECT total_changes() || ' ' || data_version FROM pragma_data_version")
    .pluck()
    .get();
  let kept = held.get(mirror);
  if (!kept || kept.state !== state) held.set(mirror, (kept = { state, answers: new Map() }));
  if (!kept.answers.has(question)) kept.answers.set(question, work());
  return kept.answers.get(question) as Answer;
}
