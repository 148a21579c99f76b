import { useEffect, useRef } from 'preact/hooks';
import SwaggerUI from 'swagger-ui-dist/swagger-ui-es-bundle.js';
import 'swagger-ui-dist/swagger-ui.css';
import { useIsAdmin } from '../lib/live.ts';
import { Page } from '../ui/layout.tsx';
import './api-page.css';

const DOCUMENT = '/openapi.json';

export function ApiPage() {
  const viewer = useRef<HTMLDivElement>(null);
  const admin = useIsAdmin();
  useEffect(() => {
    // Swagger UI takes its dark theme from the root element.
    document.documentElement.classList.add('dark-mode');
    SwaggerUI({
      domNode: viewer.current,
      url: DOCUMENT,
      validatorUrl: null,
      defaultModelsExpandDepth: -1,
      supportedSubmitMethods: admin ? ['get', 'post', 'patch', 'delete'] : ['get'],
    });
    return () => document.documentElement.classList.remove('dark-mode');
  }, [admin]);
  return (
    <Page
      title="API"
      note="What you try here is carried out, as it is from the other pages."
      actions={
        <a class="button" href={DOCUMENT}>
          OpenAPI document
        </a>
      }
    >
      <div ref={viewer} class="api-viewer" />
    </Page>
  );
}
