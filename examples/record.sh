#!/bin/sh
# Records on one rig, adds a marker, stops, and lists the session: sh record.sh RIG
set -eu

api() {
  path=$1
  shift
  curl --silent --show-error --fail-with-body "$RIGDECK_URL/api/v1/$path" \
    --header "Authorization: Bearer $RIGDECK_TOKEN" --header "Content-Type: application/json" "$@"
  echo
}

api start --data '{"rigs": ["'"$1"'"], "subject": "rat-7"}'
api mark --data '{"rigs": ["'"$1"'"], "text": "lights off"}'
api stop --data '{"rigs": ["'"$1"'"]}'
api sessions --get --data-urlencode "rig=$1" --data limit=1
