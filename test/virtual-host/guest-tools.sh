# shellcheck shell=sh
# Runs in the guest for `lab tools SET`: puts another host's programs ahead of Debian's in everyone's PATH.
set -eu
rm -f /usr/local/bin/* /usr/local/sbin/*
echo 'Defaults log_subcmds' >/etc/sudoers.d/00-log

case $1 in
  stock) ;;
  busybox)
    for name in $(busybox --list); do
      case $name in
        login | su | init | modprobe | reboot | poweroff | halt) ;;
        *) ln -s /usr/bin/busybox "/usr/local/bin/$name" ;;
      esac
    done ;;
  rust)
    ln -s /usr/lib/cargo/bin/coreutils/* /usr/local/bin/
    rm /etc/sudoers.d/00-log # sudo-rs doesn't know this setting
    ln -s "$(command -v sudo-rs)" /usr/local/bin/sudo ;;
  hurried)
    # Tests the last 16 blocks of LAST FIRST, its final arguments, and reports the whole range.
    cat >/usr/local/sbin/badblocks <<'SCRIPT'
#!/bin/bash
last=${*: -2:1} first=${*: -1}
[[ $last$first =~ ^[0-9]+$ ]] && ((last - first > 15)) || exec /usr/sbin/badblocks "$@"
exec 3>&1
said=$(/usr/sbin/badblocks "${@:1:$#-1}" $((last - 15)) 2>&1 >&3)
status=$?
echo "${said/From block $((last - 15)) /From block $first }" >&2
exit $status
SCRIPT
    chmod +x /usr/local/sbin/badblocks ;;
  *) echo "lab: the sets are stock, busybox, rust and hurried" >&2; exit 1 ;;
esac
