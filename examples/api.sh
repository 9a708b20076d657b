#!/bin/sh
# Calls a route of the API with your key, and waits up to 30 s for work that it queues.
# Further arguments go to curl:
#
#   examples/api.sh markets
#   examples/api.sh settlements -d @examples/six-bus.json
route=${1:?Give a route, such as markets}
shift
exec curl -sS "${GRIDTALLY_URL:-http://127.0.0.1:8000}/v1/$route" \
    -H "Authorization: Bearer ${GRIDTALLY_KEY:-$GRIDTALLY_OPERATOR_KEY}" \
    -H 'Content-Type: application/json' -H 'Prefer: wait=30' "$@"
