# shellcheck shell=sh
# A rescue's steps. The drive of the step, NAME, is the target, or there is none and IMAGE is a file. The source has
# variables of its own, and is only ever opened to be read.

# Of a drive and of each partition, the first and the last of these hold whatever makes a host take it into use.
EDGE=1048576

run_rescue_step() {
  load_lists
  SOURCE=/dev/$SOURCE_NAME
  recognise_source
  # Before the guard, which may have to compare a signature with the source's.
  [ -z "$GAP" ] || [ -z "$PROBES" ] || source_answers || end_step waits silent
  if [ -n "$IMAGE" ]; then guard_image; else guard_target; fi
  compare_with_source
  forget_earlier_steps &
  say writing
  [ -z "$CLEAR" ] || task_clear
  [ -z "$RANGES" ] || copy_ranges
  flush_target
  seal
  require_target
  say flushed
  end_step finished
}

recognise_source() {
  (CLAIMED='' && is_same_drive "$SOURCE_NAME" "$SOURCE_FINGERPRINT" "$SOURCE_SMART_SERIAL" "$SOURCE_SMART_TYPE") ||
    end_step moved
}

source_answers() {
  for at in $PROBES; do ask read "$SOURCE" "$at" "$SECTOR" && return; done
  return 1
}

require_target() {
  if [ -n "$IMAGE" ]; then require_image; else require_drive; fi
}

# sum_at DEVICE OFFSET LENGTH: sets SUM.
sum_at() {
  ask sum "$@"
  case $? in 0) SUM=$DETAIL ;; 2) SUM=unreadable ;; *) require_target && end_step unchecked "$DETAIL" ;; esac
}

# A scan's guard. Once the copy has begun it also accepts the signatures that the job has put there.
guard_target() {
  use_claim
  if [ -n "$CLEAR" ]; then
    guard
    return
  fi
  found=''
  # With no gap, only the moment since the last step has to be answered for, and the seal does that.
  if [ -n "$GAP" ]; then inspect_drive; else recognise_drive && check_uses; fi
  check_places
  for signature in $found; do
    if is_copied "$signature"; then SIGNATURES="$SIGNATURES $signature"; fi
  done
  refuse_data
}

# PLACES are "OFFSET:LENGTH:SUM". One that ends in "?" may have been written by a step that never told of it.
check_places() {
  unchanged=''
  for place in $PLACES; do
    at=${place%%:*} length=${place%:*} wanted=${place##*:}
    length=${length#*:}
    sum_at "$DRIVE" "$at" "$length"
    case $wanted in
      "$SUM" | "$SUM?") unchanged="$unchanged $at:$((at + length))" ;;
      *'?') ;;
      *) require_target && end_step changed "$at" ;;
    esac
  done
}

# Whether a signature is as the last step left it, or else is the source's own. The seal answers for the contents.
is_copied() {
  case $1 in *:contents:*) return 0 ;; esac
  locate_signature "$1" || return
  for place in $unchanged; do
    if [ "$SIGNATURE_AT" -ge "${place%:*}" ] && [ "$SIGNATURE_AT" -lt "${place#*:}" ]; then return 0; fi
  done
  at=$((SIGNATURE_AT / SECTOR * SECTOR))
  [ "$at" -lt "$SOURCE_SIZE" ] && is_as_on_source "$at" "$SECTOR"
}

# is_as_on_source OFFSET LENGTH: sets ON_SOURCE and SUM.
is_as_on_source() {
  sum_at "$SOURCE" "$@"
  ON_SOURCE=$SUM
  sum_at "$DRIVE" "$@"
  [ "$SUM" = "$ON_SOURCE" ] && [ "$SUM" != unreadable ]
}

# COMPARE are "OFFSET:LENGTH" that a mapfile calls finished. The source may have lost some since.
compare_with_source() {
  for place in $COMPARE; do
    if is_as_on_source "${place%:*}" "${place#*:}"; then
      say spot "${place%:*}" "${place#*:}" "$SUM"
    elif [ "$ON_SOURCE" != unreadable ]; then
      require_target && end_step differs "${place%:*}"
    fi
  done
}

# The helper walks RANGES, from their ends if BACKWARD, in requests of REQUEST bytes, for SECONDS_LEFT. After an error
# or a slow read it skips by SKIPS, or after an error it may LEAVE the range. With FILL it reads nothing.
# It tells of runs that were "copied" or "failed", of a "spot" at each STRIDE, and of the place that it "reached".
# After each error one of PROBES has to be readable, or else that request is "dropped", and the last.
copy_ranges() {
  find_helper
  [ -n "$IMAGE" ] || write_unannounced
  read_clock
  began=$CLOCK_MS
  $HELPER rescue "$SOURCE" "$DRIVE" <"$SCRATCH.RANGES" || unwritten
  read_clock
  say took $((CLOCK_MS - began))
}

# An image's file system may tell only now that it is full.
flush_target() {
  ask flush "$DRIVE" && return
  case $?$DETAIL in
    2*) say unwritten 0 5 "the flush failed" ;;
    *'No space'* | *uota*) say unwritten 0 28 "$DETAIL" ;;
  esac
  unwritten "$DETAIL"
}

unwritten() {
  require_target
  end_step broken "$@"
}

# Tells what the target's edges hold now, for the next step to check.
seal() {
  partitions=''
  [ -n "$IMAGE" ] || partitions=$(list_extents "$NAME" "$DRIVE") || end_step unchecked "its partitions could not be listed"
  for extent in "0:$SIZE" $partitions; do
    from=${extent%:*} to=$((${extent%:*} + ${extent#*:}))
    to=$(((to < SIZE ? to : SIZE) / SECTOR * SECTOR))
    length=$((to - from < EDGE ? to - from : EDGE))
    [ "$length" -gt 0 ] || continue
    for at in "$from" $((to - length)); do
      sum_at "$DRIVE" "$at" "$length"
      say edge "$at" "$length" "$SUM"
    done
  done
}
