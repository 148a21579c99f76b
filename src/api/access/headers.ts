import { createMiddleware } from 'hono/factory';
import { secureHeaders } from 'hono/secure-headers';

export const securityHeaders = secureHeaders({
  contentSecurityPolicy: {
    defaultSrc: ["'self'"],
    // The terminal, the plots and the API viewer all set styles from their scripts.
    styleSrc: ["'self'", "'unsafe-inline'"],
    imgSrc: ["'self'", 'data:'],
    objectSrc: ["'none'"],
    baseUri: ["'none'"],
    formAction: ["'self'"],
    frameAncestors: ["'none'"],
  },
  xFrameOptions: 'DENY',
  // Under `no-referrer`, a browser posts the login form with "Origin: null".
  referrerPolicy: 'same-origin',
  // These are for whoever serves TLS. Over plain HTTP on a LAN, browsers only complain of them.
  strictTransportSecurity: false,
  crossOriginOpenerPolicy: false,
  originAgentCluster: false,
});

export const uncachedByDefault = createMiddleware(async (c, next) => {
  c.header('Cache-Control', 'no-store');
  await next();
});
