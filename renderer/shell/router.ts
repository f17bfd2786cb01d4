import { createRouter, createWebHashHistory, type Router } from 'vue-router';
import type { Screen } from './define';
import { screens } from './installed';

declare module 'vue-router' {
  interface RouteMeta {
    screen?: Screen;
  }
}

export function createConsoleRouter(): Router {
  const router = createRouter({
    history: createWebHashHistory(),
    routes: [
      ...screens.map((screen) => ({ path: screen.path, component: screen.component, props: true, meta: { screen } })),
      { path: '/:unknown(.*)*', redirect: () => ({ path: '/overview' }) },
    ],
  });
  router.afterEach(({ meta }) => {
    document.title = meta.screen ? `${meta.screen.title} · Trustdesk` : 'Trustdesk';
  });
  return router;
}
