#!/bin/sh
# Makes Temporal's two databases, or brings them up to this image's schema. Each step is safe to repeat.
set -eu
: "${POSTGRES_SEEDS:?}" "${POSTGRES_USER:?}" "${SQL_PASSWORD:?}"

# The tool reads SQL_PASSWORD itself, which keeps it out of the process list.
sql_tool() {
  temporal-sql-tool --plugin postgres12 --endpoint "$POSTGRES_SEEDS" --port "${DB_PORT:-5432}" \
    --user "$POSTGRES_USER" --database "$@"
}

migrate() {
  sql_tool "$1" create
  sql_tool "$1" setup-schema -v 0.0
  sql_tool "$1" update-schema -d "${SCHEMA_DIR:-/etc/temporal/schema}/postgresql/v12/$2/versioned"
}

migrate temporal temporal
migrate temporal_visibility visibility
