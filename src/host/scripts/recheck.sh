# shellcheck shell=sh
# The second try of what a segment listed. WINDOWS are "FROM:TO" around the suspects; the tail has a try of its own.
# Wrong data alone proves nothing, as the write may never have reached the drive. So such a block is written again, and
# like one that can't be read it gets a last try.

task_recheck() {
  DOUBTED='' ERRORS=0 UNSURE=''
  empty_cache
  for window in $WINDOWS; do
    [ "$ERRORS" -ge "$LIMIT" ] || "reread_$MODE" "${window%:*}" "${window#*:}"
  done
  reread_thorough "$TAIL_AT" $((TAIL_AT + TAIL_BYTES))

  [ -z "$DOUBTED" ] || empty_cache
  for doubted in $DOUBTED; do
    IFS=: read -r mode at length first_failure <<END
$doubted
END
    "last_try_$mode" "$at" "$length" && continue
    # No cache makes up an error, or another address's data. Any other answer may be the cache's.
    [ "$FAILURE" != corrupt ] || { [ "$first_failure" != unreadable ] && [ -z "$UNSURE" ]; } || continue
    blame "$at" "$FAILURE"
  done
  [ -z "$UNSURE" ] || say unsure
  require_drive
}

# A direct read passes the host's cache, but not the drive's. So that is flushed, and then filled with other data: more
# than it can hold, from many places, as a drive may keep a stream of reads to one part of its cache.
empty_cache() {
  left=$AWAY_READS failures=0
  [ "$left" -gt 0 ] && on_drive flush || UNSURE=yes
  while [ -z "$UNSURE" ] && [ "$left" -gt 0 ]; do
    left=$((left - 1))
    on_drive read $((AWAY_AT + left * AWAY_STRIDE)) "$REQUEST" || failures=$((failures + 1))
    [ "$failures" -le $((AWAY_READS / 128 + 1)) ] || UNSURE=yes
  done
}

# doubt MODE OFFSET LENGTH FAILURE
doubt() {
  DOUBTED="$DOUBTED $1:$2:$3:$4"
  [ "$4" != unreadable ] || ERRORS=$((ERRORS + 1))
}

# blame OFFSET KIND: only while the rest of the drive answers.
blame() {
  require_drive
  ERRORS=$((ERRORS + 1))
  say bad "$1" "$2"
}

# check_blocks OFFSET LENGTH: sets FAILURE and DETAIL if one fails.
check_blocks() {
  expect "$1"
  on_drive check "$1" "$2" "$CONTENT"
  case $? in 0) return 0 ;; 1) FAILURE=corrupt ;; *) FAILURE=unreadable ;; esac
  return 1
}

# reread_MODE FROM TO
reread_thorough() {
  at=$1 tries=0
  while [ "$at" -lt "$2" ] && [ "$tries" -lt "$LIMIT" ] && ! check_blocks "$at" $(($2 - at)); do
    at=$DETAIL tries=$((tries + 1))
    length=$(($2 - at < 4096 ? $2 - at : 4096))
    if [ "$FAILURE" = unreadable ] || { on_drive write "$at" "$length" "$CONTENT" && on_drive flush; }; then
      doubt thorough "$at" "$length" "$FAILURE"
    else
      blame "$at" unwritable
    fi
    at=$((at + 4096))
  done
}

last_try_thorough() {
  check_blocks "$1" "$2"
}

# After misplaced data, the address that it belonged to is written too: if that lands here again, the two overlap.
reread_fast() {
  at=$1 tries=0
  while [ "$at" -lt "$2" ] && [ "$tries" -lt "$LIMIT" ] && ! run_fio read "$at" "$2" 4096; do
    at=$FAILED_AT tries=$((tries + 1)) first_failure=$FAILURE other=$BELONGS_AT
    if [ "$first_failure" = unreadable ] || run_fio write "$at" $((at + 4096)) 4096; then
      doubt fast "$at" 4096 "$first_failure"
    else
      blame "$at" unwritable
    fi
    if [ -n "$other" ] && [ $((other % 4096)) = 0 ] && [ $((other + 4096)) -le "$SIZE" ]; then
      run_fio write "$other" $((other + 4096)) 4096
      return
    fi
    at=$((at + 4096))
  done
}

last_try_fast() {
  run_fio read "$1" $(($1 + $2)) 4096
}
