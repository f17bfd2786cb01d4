<script setup lang="ts">
import { X } from '@lucide/vue';
import { useId } from 'vue';
import ModalLayer from './ModalLayer.vue';
import PlainText from './PlainText.vue';
import UiButton from './UiButton.vue';

defineProps<{ title: string; description?: string; wide?: boolean }>();
const emit = defineEmits<{ submit: [] }>();
const open = defineModel<boolean>('open', { required: true });
const titleId = useId();
</script>

<template>
  <ModalLayer v-if="open" class="dialog" :class="{ wide }" :aria-labelledby="titleId" @dismiss="open = false">
    <form @submit.prevent.stop="emit('submit')">
      <div class="head">
        <h2 :id="titleId"><PlainText :text="title" /></h2>
        <p v-if="description" class="muted"><PlainText :text="description" /></p>
      </div>
      <div class="body stack"><slot /></div>
      <div v-if="$slots.actions" class="foot row end"><slot name="actions" /></div>
      <UiButton class="close" :icon="X" label="Close the dialog" variant="quiet" @click="open = false" />
    </form>
  </ModalLayer>
</template>

<style scoped>
.dialog {
  width: 520px;
}
.dialog.wide {
  width: 800px;
}
.head {
  padding: 16px 52px 0 20px;
}
h2 {
  font-size: 16px;
  line-height: 24px;
}
.body {
  padding: 16px 20px 20px;
}
.foot {
  position: sticky;
  bottom: 0;
  padding: 12px 20px;
  border-top: var(--hairline);
  background: var(--background);
}
/* When zoomed, a tall footer would hide what it asks about. */
@media (height < 520px) {
  .foot {
    position: static;
  }
}
.close {
  position: absolute;
  top: 12px;
  right: 12px;
}
</style>
