declare module 'swagger-ui-dist/swagger-ui-es-bundle.js' {
  export default function SwaggerUI(options: {
    domNode: HTMLElement | null;
    url: string;
    validatorUrl: null;
    defaultModelsExpandDepth: number;
    supportedSubmitMethods: string[];
  }): unknown;
}
