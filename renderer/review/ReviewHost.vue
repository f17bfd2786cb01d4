<script setup lang="ts">
import { reviewRequests } from './index';
import ReviewDialog from './ReviewDialog.vue';
</script>

<template>
  <ReviewDialog
    v-for="request in reviewRequests"
    :key="request.review.id"
    :review="request.review"
    @settled="request.settle"
  />
</template>
