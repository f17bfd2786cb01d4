export { call, saveFile, stageFile, type Caller } from './client';
export { onAppEvent } from './events';
export { useAction, type Action, type ActionState } from './use-action';
export { useDraft } from './use-draft';
export { useList, type ListState } from './use-list';
export { usePagedRows, type LoadedRows, type PagedRows, type RowSource } from './use-paged-rows';
export { collectQueries, failureOf, useQuery, type Query } from './use-query';
export { useRouteFile, useRouteText } from './use-route-query';
