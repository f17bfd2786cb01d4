<template>
  <div class="skeleton" role="status" aria-label="Loading" aria-busy="true"><span /><span /><span /></div>
</template>

<style scoped>
.skeleton {
  display: grid;
  gap: 12px;
  padding: 8px 0;
}
span {
  width: 70%;
  height: 16px;
  border-radius: 4px;
  background: var(--hover);
}
span:first-child {
  width: 40%;
}
span:last-child {
  width: 55%;
}
</style>
