# shellcheck shell=sh
# The users of a drive that an exclusive open doesn't show on Linux, or that it doesn't name. Each is printed as
# "@use DEVICE KIND DETAIL".

# These take no program to list.
list_kernel_uses() {
  for member in /sys/fs/btrfs/*/devices/*; do
    [ ! -e "$member" ] || echo "@use ${member##*/} btrfs"
  done
  for file in /sys/block/loop*/loop/backing_file; do
    read_value "$file"
    case $VALUE in /dev/*) echo "@use ${VALUE##*/} loop ${file%/loop/*}" ;; esac
  done
  list_array_members /proc/mdstat && list_array_members /proc/nmdstat
}

list_users() {
  list_pool_members &
  listing_pools=$!
  list_programs && wait "$listing_pools"
}

# Unraid and NonRAID don't hold their disks exclusively, and parity has no signature, so only their table tells.
# A stopped array may know a member by nothing but its id, which is udev's: a model, a serial, and sometimes more.
list_array_members() {
  [ -e "$1" ] || return 0
  entries=
  while IFS='=' read -r key value || [ -n "$key" ]; do
    case $key in diskId.* | rdevId.* | rdevName.*) [ -z "$value" ] || entries="$entries$key $value
" ;; esac
  done <"$1" || { echo "$1 can't be read"; return 1; }
  [ -n "$entries" ] || return 0

  for sys in /sys/block/*; do
    [ -e "$sys/device" ] || continue
    read_value "$sys/device/vpd_pg80" "$sys/device/serial" "$sys/serial"
    serial=$(set -f; IFS=' '; for word in $VALUE; do printf '%s_' "$word"; done)
    while read -r key value; do
      case $key in
        rdevName.*) is_on_drive "${value##*/}" "${sys##*/}" ;;
        *) [ -n "$key" ] && is_id_of "$value" "${sys##*/}" "${serial%_}" ;;
      esac && echo "@use ${sys##*/} array ${key#*.}"
    done <<END
$entries
END
  done
  return 0
}

# is_on_drive DEVICE NAME: by the names alone, as the kernel may have lost the partition.
is_on_drive() {
  case $2 in *[0-9]) partition=${2}p ;; *) partition=$2 ;; esac
  case $1 in "$2" | "$partition"[0-9]*) ;; *) return 1 ;; esac
}

# is_id_of ID NAME SERIAL
is_id_of() {
  case _${1}_ in *[\ _-]"${3:-/}"[\ _-]*) return 0 ;; esac
  for bus in '' ata- scsi- usb- nvme- virtio- wwn-; do
    # shellcheck disable=SC3013 # every sh has -ef
    [ ! "/dev/disk/by-id/$bus${1##*/}" -ef "/dev/$2" ] || return 0
  done
  return 1
}

list_pool_members() {
  command -v zpool >/dev/null || return 0
  if [ -d /sys/module/zfs ]; then
    pools=$(zpool status -LP 2>&1) || { echo "$pools"; return 1; }
  else
    # Without the module only zfs-fuse can have pools, and while it has, it shows as a program too.
    pools=$(zpool status 2>&1)
  fi
  while read -r first second _; do
    [ "$first" != pool: ] || pool=$second
    case $second in
      ONLINE | DEGRADED | AVAIL | INUSE) kind=pool ;;
      OFFLINE | FAULTED | UNAVAIL | REMOVED) kind=absent_from_pool ;;
      *) continue ;;
    esac
    for path in "$first" "/dev/$first" /dev/disk/by-*/"$first"; do
      [ ! -b "$path" ] || for_device_of "$path" "$kind $pool"
    done
  done <<END
$pools
END
}

# for_device_of PATH USE: prints the use under the kernel's name for that device.
for_device_of() {
  [ -L "$1" ] || { echo "@use ${1##*/} $2"; return; }
  for block in /sys/class/block/*; do
    # shellcheck disable=SC3013 # every sh has -ef
    [ ! "$1" -ef "/dev/${block##*/}" ] || echo "@use ${block##*/} $2"
  done
}

list_programs() {
  if ! ask holders; then
    [ -z "$ASK" ] || { echo "$DETAIL"; return 1; }
    DETAIL=$(list_holders_in_shell)
  fi
  for holder in $DETAIL; do
    read_value "/proc/${holder%:*}/comm"
    case $VALUE in
      '' | smartctl | smartd | *udev* | ata_id | scsi_id | blkid) ;;
      *) echo "@use ${holder#*:} program ${holder%:*} $VALUE" ;;
    esac
  done
}

# For the drive list of a host without a helper, where no scan can start.
list_holders_in_shell() {
  for link in /proc/[0-9]*/fd/*; do
    # shellcheck disable=SC3013 # every sh has -ef
    if [ ! -b "$link" ] || [ "${link%/*}/8" -ef "$RUN_DIR" ]; then continue; fi
    pid=${link#/proc/}
    for block in /sys/class/block/*; do
      # shellcheck disable=SC3013 # every sh has -ef
      [ ! "$link" -ef "/dev/${block##*/}" ] || echo "${pid%%/*}:${block##*/}"
    done
  done
}

# first_use NAME...: prints "KIND DETAIL" if a drive, or a partition of it, has a user.
first_use() {
  uses=$(list_kernel_uses && list_users) || { printf '%s\n' "${uses##*
}"; return 1; }
  while read -r _ device use; do
    case $use in '' | absent_from_pool*) continue ;; esac
    for name; do
      if [ "$device" = "$name" ] || [ -d "/sys/block/$name/$device" ]; then echo "$use"; return; fi
    done
  done <<END
$uses
END
}
