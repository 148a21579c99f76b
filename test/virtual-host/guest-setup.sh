# shellcheck shell=sh
# Runs once inside the guest's root while its image is built.
set -eu
echo lab >/etc/hostname
echo '127.0.0.1 localhost lab' >/etc/hosts
printf '[Match]\nName=eth0\n[Network]\nAddress=10.0.2.15/24\n' >/etc/systemd/network/eth0.network
printf '/dev/vda / ext4 defaults 0 0\ntmpfs /tmp tmpfs noexec,nosuid 0 0\n' >/etc/fstab
systemctl enable systemd-networkd
systemctl mask smartmontools systemd-networkd-wait-online e2scrub_reap apt-daily.timer apt-daily-upgrade.timer
systemctl mask multipathd multipathd.socket zfs-zed nvmf-autoconnect nvmefc-boot-connections getty.target

for account in admin:zsh asker:tcsh plain:bash; do
  useradd -m -s "/usr/bin/${account#*:}" "${account%:*}"
  echo "${account%:*}:lab" | chpasswd
done
touch /home/admin/.zshrc
echo 'echo Welcome to the lab' >/home/asker/.cshrc
echo 'Defaults log_subcmds' >/etc/sudoers.d/00-log
printf 'admin ALL=(ALL) NOPASSWD: ALL\nasker ALL=(ALL) ALL\n' >/etc/sudoers.d/lab
for home in /root /home/*; do
  install -d -m 700 -o "$(stat -c %U "$home")" "$home/.ssh"
  install -m 600 -o "$(stat -c %U "$home")" /key.pub "$home/.ssh/authorized_keys"
done
mkdir /var/lib/firmware
gcc -O2 -Wall -shared -fPIC -o /usr/lib/firmware.so /firmware.c
echo /usr/lib/firmware.so >/etc/ld.so.preload
rm /key.pub /firmware.c /guest-setup.sh
