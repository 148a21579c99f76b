# shellcheck shell=sh
# A bay's locate light on Linux. All of this talks to the enclosure or the controller, and never to the drive.

# Sets BAY to the kernel's name for the drive's bay, BAY_LINK to its folder, and ENCLOSURE to its enclosure's id.
read_bay() {
  BAY='' BAY_LINK='' ENCLOSURE=''
  for link in "/sys/block/$1/device/enclosure_device:"*; do
    # The name is the enclosure's own text.
    case $link in *[![:print:]]*) continue ;; esac
    [ -d "$link" ] || continue
    read_value "$link/../id"
    BAY=${link#*/enclosure_device:} BAY_LINK=$link ENCLOSURE=$VALUE
  done
}

# write_light on|off FOLDER
write_light() {
  value=0
  [ "$1" = off ] || value=1
  try_way sysfs write_value "$value" "$2/locate"
}

write_value() {
  echo "$1" >"$2"
}

# light_by_address on|off SAS_ADDRESS: for a bay that the kernel has not linked to its drive.
light_by_address() {
  action=--clear=ident
  [ "$1" = off ] || action=--set=ident
  for generic in /sys/class/scsi_generic/*; do
    read_value "$generic/device/type"
    # SCSI's number for an enclosure.
    [ "$VALUE" = 13 ] || continue
    has_way sg_ses || return
    try_way sg_ses sg_ses "--sas-addr=$2" "$action" "/dev/${generic##*/}" && return
  done
  return 1
}

# run_ledctl on|off NAME. Without --listed-only, which old releases lack, it turns off the lights of all other bays.
run_ledctl() {
  pattern=locate_off
  [ "$1" = off ] || pattern=locate
  words=$(ledctl --listed-only "$pattern=/dev/$2" 2>&1)
  status=$?
  case $words in *"unrecognized option"*)
    words=$(ledctl "$pattern=/dev/$2" 2>&1)
    status=$?
    ;;
  esac
  case $words in *"not supported"*) echo "it doesn't support this drive's controller" && return 1 ;; esac
  # Its first lines are about its configuration.
  echo "${words##*
}"
  return "$status"
}

# ledctl reports success for any drive on AHCI, even where the controller says that it has no lights, in bit 6.
is_on_dark_ahci() {
  read_value "/sys/block/$1/device/../../scsi_host/"*/ahci_host_caps
  [ -n "$VALUE" ] && [ $((0x$VALUE & 64)) = 0 ]
}

# locate_drive on|off NAME FINGERPRINT
locate_drive() {
  # What leads to the bay is found before the check, so that it can't be of a drive that took the name after it.
  read_bay "$2"
  [ -z "$BAY" ] || cd -P "$BAY_LINK" || BAY=
  read_value "/sys/block/$2/device/sas_address"
  address=$VALUE
  is_drive "$2" "$3" || { echo @moved; return; }
  [ -n "$BAY" ] && write_light "$1" . && return
  case $address in 0x*[1-9a-f]*) light_by_address "$1" "$address" && return ;; esac
  is_drive "$2" "$3" || { echo @moved; return; }
  is_on_dark_ahci "$2" && return
  has_way ledctl && try_way ledctl run_ledctl "$1" "$2"
  return 0
}

# locate_bay on|off ENCLOSURE BAY: where a drive was. An enclosure with two paths is there twice.
locate_bay() {
  state=$1 wanted=$2 bay=$3
  set --
  for enclosure in /sys/class/enclosure/*; do
    read_value "$enclosure/id"
    if [ "$VALUE" != "$wanted" ] || [ ! -d "$enclosure/$bay" ]; then continue; fi
    for block in "$enclosure/$bay/device/block/"*; do
      if [ "$state" = on ] && [ -e "$block" ]; then echo "@taken ${block##*/}" && return; fi
    done
    set -- "$@" "$enclosure/$bay"
  done
  for folder; do write_light "$state" "$folder"; done
  return 0
}
