import { call } from '@renderer/api';
import { useVerifying } from '@renderer/stores/verifying';
import { sightingsIn, type Seen } from '@shared/case-log';
import type { Report } from '@shared/report';
import { defineStore } from 'pinia';
import { watch } from 'vue';

/** A token counts as seen once for as long as it stays on the screen, however often it is judged again. */
export const useSightings = defineStore('sightings', () => {
  const verifying = useVerifying();
  const noted = new Map<string, Seen[]>();
  watch(
    () => verifying.file ?? verifying.text,
    () => noted.clear(),
  );

  async function note(report: Report): Promise<Seen[]> {
    const sightings = sightingsIn(report);
    const key = sightings.map(({ digest }) => digest).join();
    if (!(await call('tickets.log', {})).on) return [];
    const earlier = noted.get(key);
    const seen = await call('tickets.note', { sightings, isRepeat: earlier !== undefined });
    if (!earlier) noted.set(key, seen);
    return earlier ?? seen;
  }

  return { note };
});
