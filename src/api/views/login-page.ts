import { html, raw } from 'hono/html';

const STYLE = `
  :root { color-scheme: dark; font: 16px/1.5 system-ui, sans-serif; background: #0d1117; color: #e6edf3; }
  * { box-sizing: border-box; }
  body { margin: 0; min-height: 100vh; display: grid; place-items: center; padding: 1rem; }
  main { width: min(100%, 24rem); padding: 2rem; border: 1px solid #30363d; border-radius: 12px; background: #161b22; }
  h1 { margin: 0 0 1.25rem; font-size: 1.25rem; }
  label { display: block; margin-bottom: 0.25rem; font-weight: 600; }
  input, button { width: 100%; padding: 0.6rem 0.75rem; border-radius: 6px; font: inherit; }
  input { border: 1px solid #6e7681; background: #0d1117; color: inherit; }
  button { margin-top: 1rem; border: 0; background: #58a6ff; color: #0d1117; font-weight: 600; cursor: pointer; }
  :focus-visible { outline: 2px solid #79c0ff; outline-offset: 2px; }
  p { margin: 0.5rem 0 0; font-size: 0.875rem; color: #9da7b3; }
  #problem { color: #ff9492; }
`;

/** Self-contained, as the dashboard's own files need a login. */
export const loginPage = ({ next, refused }: { next: string; refused: boolean }) => html`<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Log in · drive-burnin</title>
    <link rel="icon" href="data:,">
    <style>${raw(STYLE)}</style>
  </head>
  <body>
    <main>
      <h1>Log in to drive-burnin</h1>
      <form method="post" action="/login">
        <input type="hidden" name="next" value="${next}">
        <label for="token">Token</label>
        <input id="token" name="token" type="password" autocomplete="current-password" required autofocus
          aria-describedby="hint" aria-invalid="${String(refused)}">
        ${refused && html`<p id="problem" role="alert">That token is not right. Check it and try again.</p>`}
        <p id="hint">
          Use <code>ADMIN_TOKEN</code> or <code>READONLY_TOKEN</code>. If you set no admin token, the app prints one
          when it starts.
        </p>
        <button>Log in</button>
      </form>
    </main>
  </body>
</html>`;
