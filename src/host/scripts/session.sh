# shellcheck shell=sh
# The app keeps one shell open on the host and calls these functions in it, many at a time.

PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin
LC_ALL=C
export PATH LC_ALL

# In memory, and emptied by a reboot: a step that a reboot cut short leaves nothing to attach to.
RUN_DIR=/var/run/drive-burnin

# request TOKEN FUNCTION ARGUMENT...
# Runs in the background, so that a hung drive holds up nothing else. The reply is the output, then one closing line.
request() {
  ( (
    token=$1
    shift
    output=$("$@" 2>&1 </dev/null)
    reply="$output
@reply $token $?"
    [ -z "$TAKE_TURNS" ] || read -r _ <&7
    printf '%s\n' "$reply"
    [ -z "$TAKE_TURNS" ] || echo >&7
  ) & )
}

# Saves the files that steps run. Descriptor 7 holds one token, so that long replies don't interleave.
# Descriptor 8 marks every process of this app, so that none is taken for another program that uses a drive.
prepare_root_shell() {
  umask 077
  mkdir -p "$RUN_DIR" &&
    save_program sh "$LIBRARY
\"\$@\"" && save_program pl "$HELPER_PL" && save_program py "$HELPER_PY" &&
    rm -f "$RUN_DIR/turn.$$" && mkfifo "$RUN_DIR/turn.$$" || return
  exec 7<>"$RUN_DIR/turn.$$" 8<"$RUN_DIR"
  rm -f "$RUN_DIR/turn.$$"
  echo >&7
  TAKE_TURNS=yes
}

save_program() {
  [ -f "$RUN_DIR/$VERSION.$1" ] || { printf '%s\n' "$2" >"$RUN_DIR/new.$$" && mv "$RUN_DIR/new.$$" "$RUN_DIR/$VERSION.$1"; }
}

# Where the host doesn't say, the largest that is in use is safe.
page_size() {
  getconf PAGESIZE 2>/dev/null || echo 65536
}

# Prints "NAME<tab>VERSION" for each of the named tools that the host has.
list_tools() {
  for tool; do
    command -v "$tool" >/dev/null || continue
    case $tool in
      smartctl | fio) { version=$("$tool" --version 2>&1); printf '%s\t%s\n' "$tool" "${version%%
*}"; } & ;;
      *) printf '%s\t\n' "$tool" ;;
    esac
  done
  wait
}

# smartctl_on NAME FINGERPRINT ARGUMENT...
# A drive behind a RAID controller has no device of its own, and so no name to check.
smartctl_on() {
  if [ -n "$1" ] && ! is_drive "$1" "$2"; then
    echo @moved
    return
  fi
  shift 2
  smartctl "$@"
}

scan_controllers() {
  smartctl --scan
}

# keep_awake NAME FINGERPRINT SECTOR_BYTES SECTOR
# A self-test makes no host I/O, so USB bridges and idle timers would spin the drive down and abort it.
keep_awake() {
  is_drive "$1" "$2" || return
  ask read "/dev/$1" $(($3 * $4)) "$3"
  # Self-tests need neither Perl nor Python.
  [ $? != 3 ] || dd if="/dev/$1" of=/dev/null bs="$3" skip="$4" count=1
}

# pool_status POOL
pool_status() {
  zpool status "$1"
}

# The newest of the kernel's lines that name a drive or a port.
kernel_log() {
  said=$(dmesg) || return
  printf '%s\n' "$said" | awk '/ata[0-9]|[sv]d[a-z]|nvme|usb [0-9]|[0-9]:[0-9]+:[0-9]+:[0-9]|da[0-9]|nvd[0-9]/ { kept[++n % 500] = $0 }
    END { for (i = n > 500 ? n - 499 : 1; i <= n; i++) print kept[i % 500] }'
}

# hidden_area NAME FINGERPRINT: what the drive says of its true size. These requests change nothing.
hidden_area() {
  is_drive "$1" "$2" || { echo @moved; return; }
  report_native_size "$1"
  return 0
}

# probe_use NAME FINGERPRINT: it reads nothing from the drive, which may be failing.
probe_use() {
  is_drive "$1" "$2" || { echo @moved; return; }
  can_claim "$1" || echo @busy
}

# probe NAME FINGERPRINT SECTOR_BYTES
# What a start must know beyond the inventory. It writes nothing.
probe() {
  is_drive "$1" "$2" || { echo @moved; return; }
  can_claim "$1" || echo @busy
  ask read "/dev/$1" 0 "$3"
  case $? in
    2) echo "The first sector of /dev/$1 can't be read." && return 1 ;;
    3) echo "$DETAIL" && return 1 ;;
  esac
  found=$(list_signatures "$1" "/dev/$1") || return
  for signature in $found; do echo "@signature $signature"; done
  is_drive "$1" "$2" || echo @moved
}
