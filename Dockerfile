# Debian and not Alpine, as Temporal's worker needs glibc. The full image has the compiler for better-sqlite3.
FROM node:22.22.0-bookworm AS build
WORKDIR /app
COPY . .
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:22.22.0-bookworm-slim
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates && rm -rf /var/lib/apt/lists/*
RUN install -d -o node -g node -m 700 /data && ln -s /app/dist/cli/main.js /usr/local/bin/burnin
COPY --from=build /app/package.json /app/LICENSE /app/
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
ENV NODE_ENV=production APP_HOST=0.0.0.0 DATA_DIR=/data XDG_CACHE_HOME=/data/cache
USER node
WORKDIR /data
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["burnin"]
CMD ["serve"]
