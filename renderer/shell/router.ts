import { createRouter, createWebHashHistory, type Router } from 'vue-router';
import { usePreferences } from '../stores/preferences';
import { pagesOf, PLACES, type Page, type Place } from './places';
import PurposesScreen from './PurposesScreen.vue';

declare module 'vue-router' {
  interface RouteMeta {
    place?: Place;
    page?: Page;
  }
}

export function createConsoleRouter(): Router {
  const preferences = usePreferences();
  const router = createRouter({
    history: createWebHashHistory(),
    routes: [
      ...PLACES.flatMap((place) =>
        pagesOf(place).map((page) => ({ path: page.path, component: page.screen, props: true, meta: { place, page } })),
      ),
      { path: '/welcome', component: PurposesScreen, props: { isFirstStart: true } },
      {
        path: '/',
        redirect: () => (preferences.current.purposes ? (preferences.current.page ?? '/overview') : '/welcome'),
      },
      { path: '/:unknown(.*)+', redirect: () => ({ path: '/overview' }) },
    ],
  });
  router.afterEach(({ meta, path }, from, failure) => {
    if (failure || path === from.path) return;
    if (meta.page) preferences.set({ page: path });
    document.title = meta.page ? `${meta.page.title} · Trustdesk` : 'Trustdesk';
  });
  return router;
}
