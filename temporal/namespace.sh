#!/bin/sh
# Makes the app's namespace unless it is there. The server's port opens before it answers, so this keeps trying.
# The app registers its search attributes itself.
set -eu
: "${TEMPORAL_ADDRESS:?}" "${TEMPORAL_NAMESPACE:?}"
tries=${TRIES:-60}

namespace() {
  temporal operator namespace "$@" --namespace "$TEMPORAL_NAMESPACE" --command-timeout 10s
}

until namespace describe >/dev/null 2>&1 || namespace create --retention 720h; do
  tries=$((tries - 1))
  if [ "$tries" -le 0 ]; then
    echo "Could not make the namespace $TEMPORAL_NAMESPACE at $TEMPORAL_ADDRESS. See the log of the temporal service." >&2
    exit 1
  fi
  sleep 2
done
echo "The namespace $TEMPORAL_NAMESPACE is ready."
