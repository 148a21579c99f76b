# shellcheck shell=sh
# The file that a rescue copies to. It is made once, when the job starts, and from then on known by its identity.

# Sets ROOM to the bytes that are free beside a file.
read_room() {
  ROOM=$(df -Pk "${1%/*}/" | awk 'NR > 1 { for (i = 2; i <= NF; i++) if ($i ~ /^[0-9]+%$/) print $(i - 1) }')
  [ -n "$ROOM" ] && ROOM=$((ROOM * 1024))
}

# check_image PATH: prints "@room BYTES", or "@refused WHY".
check_image() {
  if [ -e "$1" ] || [ -L "$1" ]; then echo @refused exists && return; fi
  folder=$(cd -P "${1%/*}/" 2>/dev/null && pwd) || { echo @refused folder; return; }
  case $folder in /dev | /dev/* | /proc | /proc/* | /sys | /sys/*) echo @refused devices && return ;; esac
  read_room "$1" && echo "@room $ROOM"
}

# create_image PATH SIZE
create_image() {
  ask create "$1" "$2" || { echo "${DETAIL#*: }"; return 1; }
  identity=$(identify_file "$1") && echo "@image $identity"
}

require_image() {
  if [ -L "$IMAGE" ] || [ ! -f "$IMAGE" ] || [ "$(identify_file "$IMAGE")" != "$IMAGE_IDENTITY" ]; then
    end_step waits image
  fi
}

guard_image() {
  require_image
  check_uses
  # The helper's requests are split at spaces.
  DRIVE=$SCRATCH.image
  ln -s "$IMAGE" "$DRIVE" || end_step unchecked "$DRIVE could not be made"
  export INODE="${IMAGE_IDENTITY%%:*}"
  check_places
  read_room "$IMAGE" || end_step unchecked "df did not tell how much room the image has"
  [ "$ROOM" -ge "$ROOM_NEEDED" ] || end_step waits full
}
