# shellcheck shell=sh
# After a gap the drive may have been used in a way that leaves no signature. So the scan reads back what it wrote.

# look_at OFFSET: sets FINDING to what the sector holds.
look_at() {
  if on_drive look "$1" "$SECTOR" "$OWNER" "$FILL"; then FINDING=$DETAIL; else FINDING=unreadable; fi
}

# MARKS are "OFFSET:FINDING,FINDING". Any other finding ends the step before it writes, and the app judges them all.
check_marks() {
  [ -n "$MARKS" ] || return 0
  count=0 unexpected='' findings=''
  for mark in $MARKS; do
    look_at "${mark%:*}"
    count=$((count + 1))
    findings="$findings ${mark%:*}:$FINDING"
    case ",${mark#*:}," in *",$FINDING,"*) ;; *) unexpected=yes ;; esac
  done
  [ -n "$unexpected" ] || { say marks "$count"; return; }
  require_drive
  for finding in $findings; do say found "${finding%:*}" "${finding#*:}"; done
  end_step marks
}

# A counterfeit can drop writes. Only a mark that was once seen on the drive can later be missed.
confirm_marks() {
  for at in $NEW_MARKS; do
    [ "$SUSPECTS" -lt "$LIMIT" ] || return 0
    look_at "$at"
    case $FINDING in fill | stray) ;; *) suspect "$at" ;; esac
  done
}
