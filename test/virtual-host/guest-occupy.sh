# shellcheck shell=sh
# Runs in the guest after each boot: puts the drives that must never be wiped to use.
set -eu
udevadm settle
disk() { lsblk -dnpo NAME,SERIAL | awk -v serial="$1" '$2 == serial { print $1 }'; }

[ -z "$(disk LAB-MIRROR)" ] || modprobe zfs

if [ ! -f /root/occupied ]; then
  for name in MOUNTED OLDDATA; do
    printf 'label: gpt\n,\n' | sfdisk -q "$(disk LAB-$name)"
    udevadm settle
    mke2fs -q -t ext4 -E lazy_itable_init=0,lazy_journal_init=0 -L $name "$(disk LAB-$name)1"
  done
  mdadm --create /dev/md0 --run --force --level=1 --raid-devices=1 "$(disk LAB-MD)"
  vgcreate -q lab "$(disk LAB-LVM)"
  lvcreate -q -y -L 64M -n data lab
  mkswap -q -L SWAP "$(disk LAB-SWAP)"
  if [ -z "$(disk LAB-MIRROR)" ]; then
    zpool create -f -m none tank "$(disk LAB-ZFS)"
  else
    zpool create -f -m none tank mirror "$(disk LAB-ZFS)" "$(disk LAB-MIRROR)" \
      log "$(disk LAB-LOG)" cache "$(disk LAB-CACHE)" spare "$(disk LAB-HOTSPARE)"
    zpool create -f -m none retired "$(disk LAB-EXPORTED)"
    zpool export retired
  fi
  touch /root/occupied
  sync
fi
mount -o ro "$(disk LAB-MOUNTED)1" /mnt
swapon "$(disk LAB-SWAP)"
zpool list tank || zpool import -f -d /dev tank
udevadm trigger --subsystem-match=block --action=change --settle
