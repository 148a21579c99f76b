# shellcheck shell=sh
# The guard runs on the host, on the claimed drive, before every write. A check that can't be made ends the step too.

# What cksum gives for a megabyte that the drive can't read.
SUM_OF_NOTHING=4294967295

# is_same_drive NAME FINGERPRINT SMART_SERIAL SMART_TYPE
is_same_drive() {
  is_drive "$1" "$2" || return
  # A USB dock has one serial for whatever is put in it, so the drive itself is asked.
  [ -n "$3" ] || return 0
  case $(smartctl -i -d "${4:-auto}" "/dev/$1") in
    *" $3
"*) ;;
    *) return 1 ;;
  esac
}

recognise_drive() {
  is_same_drive "$NAME" "$FINGERPRINT" "$SMART_SERIAL" "$SMART_TYPE" || end_step moved
  # A probe finds no signature on a drive that it can't read.
  drive_answers || end_step unchecked "the drive does not answer reads"
}

guard() {
  inspect_drive
  refuse_data
}

# Sets $found to its signatures.
inspect_drive() {
  recognise_drive

  # The drive stands idle meanwhile, so these run side by side wherever the probe can't be taken for a user.
  tell_use >"$SCRATCH.use" &
  [ "$MARKS_OWN_OPENS" = yes ] || wait
  found=$(list_signatures "$NAME" "$DRIVE")
  probed=$?
  wait

  refuse_use
  [ "$probed" = 0 ] || end_step unchecked "the drive could not be probed for data"
}

check_uses() {
  tell_use >"$SCRATCH.use"
  refuse_use
}

refuse_use() {
  verdict='' use=''
  read -r verdict use <"$SCRATCH.use" || verdict='cut short'
  [ "$verdict" = listed ] || end_step unchecked "what uses the drive could not be listed: $use"
  [ -z "$use" ] || end_step used "$use"
}

refuse_data() {
  for signature in $found; do
    case " $SIGNATURES " in
      *" $signature "*) continue ;;
    esac
    case $signature in
      *":contents:$SUM_OF_NOTHING") end_step unchecked "the start of the data on the drive can't be read" ;;
    esac
    end_step data "$signature"
  done
}

tell_use() {
  # shellcheck disable=SC2086 # a list of names
  if use=$(first_use $ALL_NAMES); then printf 'listed %s\n' "$use"; else printf 'failed %s\n' "$use"; fi
}

# One bad block can't hide all three places.
drive_answers() {
  sectors=$((SIZE / SECTOR))
  for sector in 0 $((sectors / 2)) $((sectors - 1)); do
    on_drive read $((sector * SECTOR)) "$SECTOR" && return
  done
  return 1
}

# A pulled drive or a dead link fails every block. That is not the surface's fault.
require_drive() {
  if ! is_drive "$NAME" "$FINGERPRINT" || ! drive_answers; then end_step moved; fi
}

# One signature can hide another, and GPT and ZFS keep copies, so it goes on until a probe finds none.
task_clear() {
  for _ in 1 2 3 4 5 6 7 8; do
    wipe_signatures "$NAME" "$DRIVE"
    found=$(list_signatures "$NAME" "$DRIVE") && [ -z "$found" ] && on_drive flush && say cleared && return
  done
  require_drive
}
