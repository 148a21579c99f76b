import { z } from 'zod';
import type { Access } from '../access/access.ts';
import type { App } from '../hono.ts';
import { loginPage } from '../views/login-page.ts';

// A path of this app and nothing else: a browser reads "//host" and "/\host" as another site.
const nextSchema = z
  .string()
  .max(2000)
  .regex(/^\/(?![/\\])[!-~]*$/)
  .catch('/');
const formSchema = z.object({ token: z.string().trim().catch(''), next: nextSchema });

export function loginRoutes(app: App, access: Access): void {
  app.get('/login', (c) => {
    const next = nextSchema.parse(c.req.query('next'));
    return access.hasLogin ? c.html(loginPage({ next, refused: false })) : c.redirect(next);
  });
  app.post('/login', async (c) => {
    const { token, next } = formSchema.parse(await c.req.parseBody().catch(() => ({})));
    if (!access.hasLogin || (await access.logIn(c, token))) return c.redirect(next, 303);
    return c.html(loginPage({ next, refused: true }), 401);
  });
  app.post('/logout', (c) => {
    access.logOut(c);
    return c.redirect('/login', 303);
  });
}
