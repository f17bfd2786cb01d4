<template>
  <span class="tag"><slot /></span>
</template>

<style scoped>
.tag {
  display: inline-block;
  flex: none;
  max-width: 100%;
  padding: 0 6px;
  border: var(--hairline);
  border-radius: 4px;
  color: var(--muted);
  font-size: 11px;
  font-weight: 500;
  line-height: 18px;
}
</style>
