import { defineStore } from 'pinia';
import { computed } from 'vue';
import { useQuery } from '../api/use-query';

export const useSystem = defineStore('system', () => {
  const info = useQuery('system.info', {});
  return {
    network: computed(() => info.data?.network),
    version: computed(() => info.data?.version),
    error: computed(() => info.error),
    reload: info.reload,
  };
});
