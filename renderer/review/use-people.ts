import { computed, ref } from 'vue';
import { useActing } from '../stores/acting';

/** Those members whose keys this workspace has, in the members' order, and the name of the one who acts. */
export function usePeople(members: () => readonly { did: string }[]) {
  const acting = useActing();
  const people = computed(() => [
    ...new Set(members().flatMap((member) => acting.identities.filter(({ did }) => did === member.did))),
  ]);
  const chosen = ref('');
  const person = computed({
    get: () => (people.value.find(({ name }) => name === chosen.value) ?? people.value[0])?.name ?? '',
    set: (name: string) => (chosen.value = name),
  });
  return { people, person };
}
