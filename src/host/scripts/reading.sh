# shellcheck shell=sh
# The steps that only read. They need no claim and no consent, so the drive may hold data or be in use.
# It is opened read-only, and the helper refuses every request that would write.

only_reads() {
  case $TASK in read | reread | seek | rehearse_reading) ;; *) return 1 ;; esac
}

# Without a claim nothing keeps the drive's name, so it is checked again before the step counts.
run_reading_step() {
  load_lists
  use_hold
  recognise_drive
  forget_earlier_steps &
  "task_$TASK"
  require_drive
  end_step finished
}

READS=0 BYTES=0 MICROSECONDS=0 SLOWEST=0

# read_for_a_while stream|seek WORD...: adds to the totals. After an error of the drive it fails, and sets FAILED_AT.
read_for_a_while() {
  on_drive "$@"
  clean=$?
  # shellcheck disable=SC2086 # split into words
  set -- $DETAIL
  READS=$((READS + $1)) BYTES=$((BYTES + $2)) MOVED=$2 MICROSECONDS=$((MICROSECONDS + $3)) FAILED_AT=$6
  [ "$4" -le "$SLOWEST" ] || SLOWEST=$4
  [ -z "$SLOW_MS" ] || [ "$4" -le $((SLOW_MS * 1000)) ] || say slow "$5" $(($4 / 1000))
  return "$clean"
}

# read_range FROM TO REQUEST_BYTES: until LIMIT blocks have failed. A failed request is gone over a block at a time.
read_range() {
  while [ "$1" -lt "$2" ] && [ "$SUSPECTS" -lt "$LIMIT" ]; do
    if read_for_a_while stream "$@"; then
      set -- $(($1 + MOVED)) "$2" "$3"
    else
      set -- "$FAILED_AT" "$2" "$3" "$SUSPECTS"
      [ "$3" = 4096 ] || read_range "$1" $(($1 + $3 < $2 ? $1 + $3 : $2)) 4096
      [ "$SUSPECTS" != "$4" ] || suspect "$1"
      set -- $(($1 + $3)) "$2" "$3"
    fi
    tell_progress $(($1 - FROM)) $((TO - FROM))
  done
}

task_read() {
  read_range "$FROM" "$TO" "$REQUEST"
  say read $((BYTES / 1024)) $(((MICROSECONDS + 999) / 1000))
  [ "$TAIL_BYTES" -gt 0 ] || return 0
  if on_drive read "$TAIL_AT" "$TAIL_BYTES"; then say tail read; else suspect "$TAIL_AT"; fi
}

task_seek() {
  listed=' '
  while [ "$MICROSECONDS" -lt $((MILLISECONDS * 1000)) ] && [ "$SUSPECTS" -lt "$LIMIT" ]; do
    if ! read_for_a_while seek "$SIZE" $((MILLISECONDS * 1000 - MICROSECONDS)); then
      case $listed in *" $FAILED_AT "*) ;; *) listed="$listed$FAILED_AT " && suspect "$FAILED_AT" ;; esac
    fi
    tell_progress $((MICROSECONDS / 1000)) "$MILLISECONDS"
  done
  say seeks "$READS" $((MICROSECONDS / 1000)) "$SLOWEST"
}

# The second try. No cache makes up an error, and none can hold a block that could not be read, so none is emptied.
task_reread() {
  ERRORS=0
  for window in $WINDOWS "$TAIL_AT:$((TAIL_AT + TAIL_BYTES))"; do
    at=${window%:*} end=${window#*:} tries=0
    while [ "$at" -lt "$end" ] && [ "$ERRORS" -lt "$LIMIT" ] && [ "$tries" -lt "$LIMIT" ]; do
      read_for_a_while stream "$at" "$end" 4096 && at=$((at + MOVED)) && continue
      at=$FAILED_AT tries=$((tries + 1))
      on_drive read "$at" $((end - at < 4096 ? end - at : 4096)) || blame "$at" unreadable
      at=$((at + 4096))
    done
  done
}

task_rehearse_reading() {
  task_rehearse_reads
}

rehearse_read() {
  prove_direct 'perl or python3' read_for_a_while stream "$1" "$2" "$REQUEST"
}
