"""Runs a command on a pseudo-terminal of COLUMNS by ROWS: terminal.py COLUMNS ROWS COMMAND..."""
import fcntl
import os
import pty
import select
import struct
import sys
import termios

columns, rows, *command = sys.argv[1:]
child, terminal = pty.fork()
if child == 0:
    fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("HHHH", int(rows), int(columns), 0, 0))
    os.execvp(command[0], command)

while True:
    source = select.select([terminal, 0], [], [])[0][0]
    try:
        data = os.read(source, 4096)
    except OSError:
        break
    if not data:
        break
    os.write(terminal if source == 0 else 1, data)

os.close(terminal)
status = os.waitpid(child, 0)[1]
sys.exit(os.WEXITSTATUS(status) if os.WIFEXITED(status) else 128 + os.WTERMSIG(status))
