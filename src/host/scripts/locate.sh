# shellcheck shell=sh
# What the ways to a bay's locate light share. Each system has a `locate_drive` of its own.

has_way() {
  command -v "$1" >/dev/null && return
  echo "@missing $1"
  return 1
}

# try_way WAY COMMAND...: prints "@located WAY", or "@failed WAY WORDS" with the first line that the command said.
try_way() {
  way=$1
  shift
  said=$("$@" 2>&1) && echo "@located $way" && return
  said=${said:-exit status $?}
  echo "@failed $way ${said%%
*}"
  return 1
}

# locate_by_truenas NAME FINGERPRINT REQUEST: the request names the slot that TrueNAS has just given for this name.
locate_by_truenas() {
  is_drive "$1" "$2" || { echo @moved; return; }
  try_way truenas midclt call enclosure2.set_slot_status "$3"
  return 0
}
