import { capabilitiesOf } from '@shared/capabilities';
import { defineStore } from 'pinia';
import { computed } from 'vue';
import { useQuery } from '../api/use-query';

export const useSystem = defineStore('system', () => {
  const info = useQuery('system.info', {});
  return {
    network: computed(() => info.data?.network),
    capabilities: computed(() => info.data?.network && capabilitiesOf(info.data.network)),
    error: computed(() => info.error),
    reload: info.reload,
  };
});
